// A dwell as the target. Its output is an angle in degrees, or a slider's length, from the middle of its wobble.

/** How far the output has moved from one pose to another. A link's is less than half a turn. */
function outputBetween(from, to) {
  const { output, start, topology } = state.mechanism;
  const { guides } = topology.steps.find(({ bodies }) => bodies.includes(output.index));
  if (!guides) return angleOf(div(to.direction(output), from.direction(output))) / DEGREE;
  return dot(sub(to.at[output.points[0]], from.at[output.points[0]]), directionOf(start, guides[0].line));
}

/** An output from the start, as a function of the pose. It is followed round in steps, since a link may swing far, or turn fully. */
function followedRound(between) {
  const [whole, levels] = [wholeMotion(), [0]];
  const steps = evenSteps(360).map((share) => state.mechanism.pose(share * whole));
  steps.slice(1).forEach((pose, index) => levels.push(levels[index] + between(steps[index], pose)));
  return (pose) => {
    const near = clamp(Math.round((360 * pose.turn) / whole), 0, 360);
    return levels[near] + between(steps[near], pose);
  };
}

function outputFromRest() {
  const { mechanism } = state;
  if (mechanism.fromRest) return mechanism.fromRest;
  const output = followedRound(outputBetween);
  const [low, high] = extent(posesThrough(mechanism.turn).map(output));
  return (mechanism.fromRest = (pose) => output(pose) - (low + high) / 2);
}

TRACES.output = () => ({
  summary: `travels ${figure(verified("travel"))}`,
  curves: [outputFromRest()],
  holds: [0],
  wholeTurn: true,
});
TRACES.wobble = () => ({ ...errorChart("deviation", "±"), curves: [outputFromRest()] });

TARGETS.dwell = () => {
  const { unit } = measureNamed("travel");
  const gap = unit === "°" ? "" : " ";
  return {
    ...GUIDING,
    words: {
      ...goalWords("the start of the dwell", "its end", "the dwell"),
      stroke: "Dwell only",
      on: "in the dwell",
      off: "outside the dwell",
      shaded: "dwell",
      stage: "The six-bar, and the part of its coupler curve on which the output rests",
      rates: "of the output",
    },
    key: [
      ["working", "dwell"],
      ["curve", "rest of the curve"],
    ],
    charts: [["output", "Output", unit], ["wobble", "Output in the dwell", unit], TRANSMISSION, DRIVE],
    rates: ratesOf(unit, "/°"),
    abscissa: BY_TURN,
    rate: (pose) => state.mechanism.rates(pose, (each) => [outputBetween(pose, each), 0]).map(([rate]) => [rate]),
    seen: () => [],
    scenery: ({ place, whole, stroke }) => ({
      under: [traced("curve", whole, place)],
      over: [traced("working", stroke, place)],
    }),
    readout: (pose) => `output at ${toStep(outputFromRest()(pose), verified("travel") / 1e4)}${gap}${unit}`,
  };
};
