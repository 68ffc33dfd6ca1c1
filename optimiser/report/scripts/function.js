// A function as the target. Its charts and its readout are in the angles of the user's pairs.

const inputAngle = (pose) => goal.pairs[0][0] + pose.turn / DEGREE;
const followerOf = (pose) => pose.direction(state.mechanism.output);

/** Of the angles a whole turn apart, the one nearest to what the pairs ask for there. */
function followerAngle(pose) {
  const next = goal.pairs.findIndex(([given]) => Math.abs(given - goal.pairs[0][0]) > turned(pose));
  const [[x0, y0], [x1, y1]] = [goal.pairs.at(next - 1), goal.pairs.at(next)];
  const near = y0 + (y1 - y0) * clamp((inputAngle(pose) - x0) / (x1 - x0), 0, 1);
  return near + angleOf(div(followerOf(pose), polar((near + state.selected.settings.follower_zero) * DEGREE))) / DEGREE;
}

TRACES.function = () => ({
  summary: "",
  curves: [followerAngle],
  holds: goal.pairs.map(([, wanted]) => wanted),
  marks: [[`wanted ${spotClass(goal.count)}`, (place) => spotsAt(goal.pairs.map(place))]],
});
TRACES.error = () => errorsAtSome("pairs", "angle_deviation", "±");

/** One link's swing as a dial, with a mark for each pair and the angles of the first and the last. */
function dial(column, place, stroke) {
  const { start, ground, input, output } = state.mechanism;
  const body = column ? output : input;
  const pivot = body.points.find((point) => ground.points.includes(point)) ?? body.points[0];
  const tip = start[body.bar.find((point) => point !== pivot)];
  const lean = angleOf(div(sub(tip, start[pivot]), directionOf(start, body.bar))) / DEGREE;
  const zero = state.selected.settings[column ? "follower_zero" : "input_zero"] + lean;
  const [centre, arc] = [place(start[pivot]), stroke.map((pose) => place(pose.carried(body.index, tip)))];
  const out = (pair, pixels) =>
    add(centre, times(polar(-(zero + pair[column]) * DEGREE), norm(sub(arc[0], centre)) + pixels));
  const marked = someTargets(2 * FEW).map((index) => goal.pairs[index]);
  const sector = svg("path", { class: "swing", d: `${pathThrough([centre, ...arc])}Z` });
  return {
    under: [sector, svg("path", { class: "working", d: pathThrough(arc) })],
    marks: svg("path", {
      class: `wanted dial ${column ? "output" : "input"}`,
      d: marked.map((pair) => pathThrough([out(pair, 4), out(pair, 11)])).join(""),
    }),
    labels: [marked[0], marked.at(-1)].map((pair) => [out(pair, 28), `${figure(pair[column])}°`]),
  };
}

TARGETS.function = () => ({
  words: {
    ...goalWords("the first pair", "the last", "the function"),
    stage: "The linkage, and the swing of its input and its follower",
    rates: "of the follower",
  },
  key: [
    ["working", "swing"],
    ["wanted", "the pairs' angles", "M5 2V10M11 2V10M17 2V10"],
  ],
  charts: [["function", "Follower's angle", "°; dots as asked"], ["error", "Error", "°"], TRANSMISSION, DRIVE],
  rates: ratesOf("°", "/°"),
  abscissa: { title: "input's angle (°)", of: inputAngle, scale: (values) => Scale.around(values, 0.03) },
  // It is where a load or a push acts.
  showsTracer: report.load?.onTracer || report.drive === "tracer",
  rate: (pose) => state.mechanism.rates(pose, followerOf).map((rate) => [cross(followerOf(pose), rate) / DEGREE]),
  seen: () => [],
  room: 48,

  scenery({ place, stroke }) {
    const dials = [0, 1].map((column) => dial(column, place, stroke));
    return {
      under: dials.flatMap(({ under }) => under),
      over: [...dials.map(({ marks }) => marks), ...labelsApart(dials.flatMap(({ labels }) => labels))],
    };
  },

  readout: (pose) => `input at ${toStep(inputAngle(pose), 0.1)}°, follower at ${toStep(followerAngle(pose), 0.1)}°`,
  dimensions: ({ settings }) => ({
    angles: [
      ["follower_angle", settings.follower_angle, "from the ground link, at the first pair"],
      ["input_zero", settings.input_zero, "from the x axis to where the pairs' input angle is 0"],
      ["follower_zero", settings.follower_zero, "from the x axis to where the pairs' follower angle is 0"],
    ],
  }),
  listing: {
    headings: ["pair", "input (°)", "follower asked (°)", "error (°)"],
    cells: ([index, , error]) => [...goal.pairs[index].map((angle) => toStep(angle, 0.001)), figure(error, 4, true)],
    note: ({ input_angle, follower_angle }) =>
      `The input starts at ${toStep(input_angle, 0.001)}° and the follower at ${toStep(follower_angle, 0.001)}°, ` +
      `counter-clockwise from the direction of ${state.mechanism.ground.line}.`,
  },
});
