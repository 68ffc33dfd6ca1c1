// Charts of the whole motion: the way back, and the tracer's rates with the input at a steady speed.

function rateTrace(rate) {
  const { direction } = state.mechanism;
  const poses = posesThrough(wholeMotion(), 4000);
  const peak = Math.max(...poses.map((pose) => norm(rate(pose))));
  return {
    summary: poses.some(inDeadCentre) ? "soars in a dead centre" : `peak ${figure(peak, 3)}`,
    curves: [(pose) => dot(direction, rate(pose)), (pose) => cross(direction, rate(pose))],
    holds: [0],
    wholeTurn: report.drive === "crank",
  };
}

TRACES.velocity = () =>
  rateTrace((pose) => times(state.mechanism.velocity(pose), Math.sign(state.mechanism.turn) * DEGREE));

TRACES.acceleration = () => rateTrace((pose) => times(state.mechanism.acceleration(pose), DEGREE ** 2));

/** Seen from the line. The box is the step height over the middle half of the stroke. */
TRACES.return = () => {
  const { mechanism } = state;
  const seen = (pose) => [mechanism.travel(pose), mechanism.offset(pose)];
  const stroke = posesThrough(mechanism.turn, 60).map(seen);
  const length = stroke.at(-1)[0];
  const back = evenSteps(360)
    .map((share) => seen(mechanism.pose(mechanism.turn + share * (wholeMotion() - mechanism.turn))))
    .filter(([travel]) => Math.abs(travel / length - 0.5) <= 0.25);
  const sideOf = (offsets) => (offsets.reduce((sum, offset) => sum + offset, 0) < 0 ? -1 : 1);
  const own = sideOf(back.map(([, offset]) => offset));
  const pivots = sideOf([mechanism.start.groundA, mechanism.start.groundB].map((tracer) => mechanism.offset({ tracer })));
  const asked = { pivots, away: -pivots }[report.returnSide] ?? own;
  const marks = [["straight", stroke]];
  const words = [own === pivots ? "on the pivots' side" : "away from the pivots"];
  if (measureNamed("step_height").builtIn) {
    const [first, last, height] = [length / 4, (3 * length) / 4, asked * verified("step_height")];
    marks.push(["limit step", [[first, 0], [first, height], [last, height], [last, 0]]]);
    words.push(`step ${figure(verified("step_height"))}`);
  }
  if (measureNamed("overtravel").builtIn) words.push(`overtravel ${figure(verified("overtravel"))}`);
  const curves = [(pose) => mechanism.offset(pose)];
  return { summary: words.join(", "), curves, holds: [0], wholeTurn: true, byTravel: true, marks };
};
