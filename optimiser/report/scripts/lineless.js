// No line and no targets: a link that is to swing or turn so far, or a slider to travel.

const rangeBody = () => (goal.range === "swing" ? state.mechanism.output : state.mechanism.coupler);

function rangeBetween(from, to) {
  if (goal.range !== "slide") return angleOf(div(to.direction(rangeBody()), from.direction(rangeBody()))) / DEGREE;
  return slidBy(to) - slidBy(from);
}

const fromStart = () => (state.mechanism.fromStart ??= followedRound(rangeBetween));

TRACES.range = () => ({
  summary: `through ${figure(verified(goal.range))}`,
  curves: [fromStart()],
  holds: [0],
  wholeTurn: report.drive === "crank",
});

TARGETS.motion = () => {
  const { unit } = measureNamed(goal.range);
  const what = { swing: "follower", coupler_rotation: "coupler", slide: "slide" }[goal.range];
  const moving = () =>
    goal.range === "slide"
      ? [state.mechanism.topology.slider.point]
      : rangeBody().bar.filter((point) => !state.mechanism.ground.points.includes(point));
  return {
    words: {
      ...goalWords("the start", "the end", "the motion"),
      stage: `The linkage, and how far its ${what} moves`,
      rates: `of the ${what}`,
    },
    key: [["working", `the ${what}'s motion`]],
    charts: [["range", `The ${what}, from the start`, unit], TRANSMISSION, DRIVE],
    rates: ratesOf(unit, "/°"),
    abscissa: BY_TURN,
    showsTracer: report.load?.onTracer || report.drive === "tracer",
    rate: (pose) => state.mechanism.rates(pose, (each) => [rangeBetween(pose, each), 0]).map(([rate]) => [rate]),
    seen: () => [],
    room: 32,
    scenery: ({ place, whole, stroke }) => ({
      under: moving().map((point) => {
        const poses = report.drive === "crank" ? whole : stroke;
        return svg("path", { class: "working", d: pathThrough(poses.map((pose) => place(pose.at[point]))) });
      }),
      over: [],
    }),
    readout: (pose) => `${what} at ${toStep(fromStart()(pose), verified(goal.range) / 1e3)}${unit === "°" ? "" : " "}${unit}`,
  };
};
