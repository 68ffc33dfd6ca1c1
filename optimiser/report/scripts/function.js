// A function as the target. Its charts and its readout count angles and slides as the user's pairs do.

const followerOf = (pose) => pose.direction(state.mechanism.output);
const unitOf = (name) => (name === "slide" ? report.unit : "°");

function inputAngle(pose) {
  const first = goal.pairs[0][goal.names.indexOf("input")];
  const start = angleOf(directionOf(state.mechanism.start, state.mechanism.input.bar)) / DEGREE;
  return first + angleOf(polar((start - state.selected.settings.input_zero - first) * DEGREE)) / DEGREE + pose.turn / DEGREE;
}

/** Of the angles a whole turn apart, the one nearest to what the pairs ask for there. */
function followerAngle(pose) {
  const next = goal.pairs.findIndex(([given]) => Math.abs(given - goal.pairs[0][0]) > turned(pose));
  const [[x0, y0], [x1, y1]] = [goal.pairs.at(next - 1), goal.pairs.at(next)];
  const near = y0 + (y1 - y0) * clamp((inputAngle(pose) - x0) / (x1 - x0), 0, 1);
  return near + angleOf(div(followerOf(pose), polar((near + state.selected.settings.follower_zero) * DEGREE))) / DEGREE;
}

function slidBy({ turn }) {
  const { start, topology } = state.mechanism;
  const [{ point, body, line }, pose] = [topology.slider, state.mechanism.pose(turn)];
  return dot(sub(pose.at[point], pose.carried(body, start[point])), mul(directionOf(start, line), pose.frames[body][1]));
}

const slidePlace = (pose) => state.selected.settings.slide_place - state.selected.settings.slide_zero + slidBy(pose);

const READINGS = { input: inputAngle, follower: followerAngle, slide: slidePlace };

TRACES.function = () => ({
  summary: "",
  curves: [READINGS[goal.names[1]]],
  holds: goal.pairs.map(([, wanted]) => wanted),
  marks: [[`wanted ${spotClass(goal.count)}`, (place) => spotsAt(goal.pairs.map(place))]],
});
TRACES.error = () => errorsAtSome("pairs", report.deviation, "±");

/** A mark for each pair, at the place that `out` gives so many pixels away; and the values of the first and the last. */
function graduated(column, out, unit) {
  const marked = someTargets(2 * FEW).map((index) => goal.pairs[index][column]);
  return {
    marks: svg("path", {
      class: `wanted dial ${column ? "output" : "input"}`,
      d: marked.map((value) => pathThrough([out(value, 4), out(value, 11)])).join(""),
    }),
    labels: [marked[0], marked.at(-1)].map((value) => [out(value, 28), `${figure(value)}${unit}`]),
  };
}

/** One link's swing as a dial. */
function dial(column, place, stroke) {
  const { start, ground, input, output } = state.mechanism;
  const name = goal.names[column];
  const body = name === "input" ? input : output;
  const outline = [...body.points, ...body.slots.map(({ point }) => point)];
  const pivot = outline.find((point) => ground.points.includes(point)) ?? body.points[0];
  const tip = start[body.bar.find((point) => point !== pivot)];
  const lean = angleOf(div(sub(tip, start[pivot]), directionOf(start, body.bar))) / DEGREE;
  const zero = state.selected.settings[`${name}_zero`] + lean;
  const centre = place(start[pivot]);
  const arc = stroke.map((pose) => place(add(pose.at[pivot], mul(sub(tip, start[pivot]), pose.frames[body.index][1]))));
  const out = (angle, pixels) => add(centre, times(polar(-(zero + angle) * DEGREE), norm(sub(arc[0], centre)) + pixels));
  const sector = svg("path", { class: "swing", d: `${pathThrough([centre, ...arc])}Z` });
  return { under: [sector, svg("path", { class: "working", d: pathThrough(arc) })], ...graduated(column, out, "°") };
}

/** A slide's scale, beside its slot as that lies at the start. */
function ruler(column, place, stroke) {
  const { start, topology } = state.mechanism;
  const along = directionOf(start, topology.slider.line);
  const at = (value) => place(add(start[topology.slider.point], times(along, value - slidePlace(stroke[0]))));
  const out = (value, pixels) => add(at(value), times([along[1], along[0]], pixels + 6));
  const travel = svg("path", { class: "working", d: pathThrough(extent(stroke.map(slidePlace)).map(at)) });
  return { under: [travel], ...graduated(column, out, "") };
}

TARGETS.function = () => {
  const [given, output] = goal.names;
  const slides = goal.names.includes("slide");
  const [other, unit] = slides ? ["slide", report.unit] : ["follower", "°"];
  const reading = (name, pose) =>
    name === "slide"
      ? `slide at ${toStep(slidePlace(pose), verified("size") / 1e3)} ${unit}`
      : `${name} at ${toStep(READINGS[name](pose), 0.1)}°`;
  const title = (name) => (name === "slide" ? "slide" : `${name}'s angle`);
  return {
    words: {
      ...goalWords("the first pair", "the last", "the function"),
      stage: `The linkage, and the ${slides ? "travel" : "swing"} of its input and its ${other}`,
      rates: `of the ${other}`,
    },
    key: [
      ["working", "swing"],
      ["wanted", `the pairs' ${slides ? "values" : "angles"}`, "M5 2V10M11 2V10M17 2V10"],
    ],
    charts: [
      ["function", title(output).replace(/^./, (first) => first.toUpperCase()), `${unitOf(output)}; dots as asked`],
      ["error", "Error", unitOf(output)],
      TRANSMISSION,
      DRIVE,
    ],
    rates: ratesOf(unit, "/°"),
    abscissa: { title: `${title(given)} (${unitOf(given)})`, of: READINGS[given], scale: (values) => Scale.around(values, 0.03) },
    // It is where a load or a push acts.
    showsTracer: report.load?.onTracer || report.drive === "tracer",
    rate: (pose) =>
      slides
        ? state.mechanism.rates(pose, (each) => [slidePlace(each), 0]).map(([rate]) => [rate])
        : state.mechanism.rates(pose, followerOf).map((rate) => [cross(followerOf(pose), rate) / DEGREE]),
    seen: () => [],
    room: 48,

    scenery({ place, stroke }) {
      const dials = goal.names.map((name, column) => (name === "slide" ? ruler : dial)(column, place, stroke));
      return {
        under: dials.flatMap(({ under }) => under),
        over: [...dials.map(({ marks }) => marks), ...labelsApart(dials.flatMap(({ labels }) => labels))],
      };
    },

    readout: (pose) => goal.names.map((name) => reading(name, pose)).join(", "),
    dimensions: ({ settings }) => ({
      angles: [
        ["follower_angle", settings.follower_angle, "from the ground link, at the first pair"],
        ["input_zero", settings.input_zero, "from the x axis to where the pairs' input angle is 0"],
        ["follower_zero", settings.follower_zero, "from the x axis to where the pairs' follower angle is 0"],
      ].filter(([, value]) => value !== undefined),
    }),
    listing: {
      headings: ["pair", `${given} (${unitOf(given)})`, `${output} asked (${unitOf(output)})`, `error (${unitOf(output)})`],
      cells: ([index, , error]) => [...goal.pairs[index].map((value) => toStep(value, 0.001)), figure(error, 4, true)],
      note({ input_angle, follower_angle, slide_place, slide_zero }) {
        const { ground, topology } = state.mechanism;
        const from = `counter-clockwise from the direction of ${ground.line}.`;
        const input = `The input starts at ${toStep(input_angle, 0.001)}°`;
        if (!slides) return `${input} and the follower at ${toStep(follower_angle, 0.001)}°, ${from}`;
        const [pin, origin] = [topology.slider.point, topology.bodies[topology.slider.body].points[0]];
        const [place, zero] = [slide_place, slide_zero].map((length) => `${toStep(length, 0.001)} ${unit}`);
        const slot = `Along its slot from ${topology.points[origin]}, ${topology.points[pin]}`;
        return `${input}, ${from} ${slot} starts at ${place}, and the pairs' 0 is at ${zero}.`;
      },
    },
  };
};
