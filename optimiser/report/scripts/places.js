// A path or poses as the target.

const FRAME = "M0 -11V0H26M20 -3.5L26 0L20 3.5"; // a body's x axis as an arrow, and its y axis
const FRAME_KEY = "M2 1V9H20M16 6L20 9L16 12";

const BY_TURN = { title: "input turn (°)", of: turned, scale: (values) => Scale.around(values, 0.03) };

/** The tracer's distance from the sides that join the listed points before it and after it. */
function distanceFromOutline(pose) {
  const { met } = state.selected;
  const next = met.findIndex(([, turn]) => Math.abs(turn) > turned(pose));
  const beyond = goal.closed ? [goal.count - 1, goal.count] : next ? [goal.count - 2, goal.count - 1] : [0, 1];
  const [first, last] = next > 0 ? [met[next - 1][0], met[next][0]] : beyond;
  let least = Infinity;
  for (let index = first; index < last; index++) {
    const [start, end] = [index, (index + 1) % goal.count].map((each) => local(goal.points[each]));
    least = Math.min(least, norm(sub(pose.tracer, footOn(start, end, pose.tracer))));
  }
  return least;
}

TRACES.distance = () => {
  const chart = goal.curve ? TRACES.place() : errorsAtSome("points", "deviation", "");
  return { ...chart, curves: [distanceFromOutline] };
};
TRACES.place = () => errorsAtTargets("deviation", "", 2);
TRACES.angle = () => errorsAtTargets("angle_deviation", "±", 3);

function placesTarget(noun, ...names) {
  return {
    ...GUIDING,
    words: {
      ...goalWords(...names),
      stage: `The linkage, its coupler curve and the ${noun}`,
      rates: "along x, and dashed along y",
    },
    abscissa: goal.closed ? { ...BY_TURN, scale: () => new Scale(-10, 370, false, 90) } : BY_TURN,
    rates: ratesOf(report.unit, "/°"),
    speed: norm,
    seen: () => goal.points,
  };
}

const CURVE_KEY = [
  ["working", goal.wholeTurn ? "tracer's curve" : "working part"],
  !goal.wholeTurn && !STROKE_ONLY && ["curve", "rest of the curve"],
];
const OUTLINE_KEY = goal.curve ? ["outline", "outline to follow"] : ["outline loose", "outline between them"];
const MET_HEADINGS = ["input turn (°)", `distance (${report.unit})`];
const metCells = ([, turn, ...errors]) => [toStep(turn, 0.001), ...errors.map((error) => figure(error, 4, true))];

/** Each point's number goes square to the outline, on the outside of the bend that the points about it make. */
function pointNumbers(pixels) {
  const middle = middleOf(pixels);
  return someTargets(goal.count > FEW ? 7 : FEW).map((index) => {
    const [before, after] = [-1, 1].map((step) => pixels[clamp(index + step, 0, goal.count - 1)]);
    const square = leftOf(polar(angleOf(sub(after, before))));
    const outwards = dot(square, sub(pixels[index], middle)) < 0 ? -1 : 1;
    return [add(pixels[index], times(square, 14 * outwards)), String(index + 1)];
  });
}

TARGETS.path = () => ({
  ...placesTarget("points", "the path's start", "its end", "the path"),
  key: [["wanted spots", "points to pass", "M11 6Z"], OUTLINE_KEY, ...CURVE_KEY],
  charts: [["distance", "Deviation", `${report.unit}; dots at the points`], TRANSMISSION, SPEED, DRIVE],

  scenery({ axes, place, whole, stroke }) {
    const pixels = goal.points.map(axes.place);
    return {
      under: [traced("curve", whole, place)],
      over: [
        svg("path", { class: OUTLINE_KEY[0], d: pathThrough(pixels) + (goal.closed ? "Z" : "") }),
        traced("working", stroke, place),
        svg("path", { class: `wanted ${spotClass(goal.count)}`, d: spotsAt(pixels) }),
        ...labelsApart(pointNumbers(pixels)),
      ],
    };
  },

  listing: { headings: ["point", ...MET_HEADINGS], cells: metCells },
});

/** A linkage that was asked nothing, and draws no line. */
TARGETS.drawn = () => ({
  ...placesTarget("path", "the stroke's start", "its end", "the path"),
  key: CURVE_KEY,
  // Where the linkage is held, only its forces are in question.
  charts: report.held ? [DRIVE] : [TRANSMISSION, SPEED, DRIVE],
  ...(report.held && { rates: [] }),
  seen: () => [],
  scenery: ({ place, whole, stroke }) => ({
    under: [traced("curve", whole, place)],
    over: [traced("working", stroke, place)],
  }),
});

const bodyAngle = (pose) =>
  angleOf(pose.direction(state.mechanism.coupler)) / DEGREE + state.selected.settings.body_angle;

/** The corners of the body's outline, with its point there and its x axis at so many degrees. */
const cornersAt = (point, angle) => goal.outline.map((corner) => add(point, mul(corner, polar(angle * DEGREE))));
const cornersIn = (pose) => cornersAt(placed(pose.tracer), bodyAngle(pose));

TARGETS.poses = () => ({
  ...placesTarget("poses", "the first pose", "the last", "the poses"),
  room: 44,
  seen: () => [
    ...goal.points,
    ...posesThrough(player.wholeCycle ? wholeMotion() : state.mechanism.turn, 36).flatMap(cornersIn),
  ],
  key: [["wanted", "poses to take", FRAME_KEY], ["body", "the body", FRAME_KEY], ...CURVE_KEY],
  charts: [
    ["place", "Deviation", report.unit],
    ["angle", "Angle error", "°"],
    TRANSMISSION,
    report.load ? DRIVE : SPEED,
  ],

  scenery({ axes, place, whole, stroke }) {
    const pixels = goal.points.map(axes.place);
    const posed = (at, angle) => ({ d: FRAME, transform: `${translate(at)} rotate(${-angle})` });
    const framed = someTargets(goal.count > FEW ? 7 : FEW);
    const tip = (index) => add(pixels[index], times(polar(-goal.angles[index] * DEGREE), 36));
    const body = svg("path", { class: "body" });
    const round = (corners) => (corners.length ? `${pathThrough(corners.map(axes.place))}Z` : "");
    const wanted = (index) => svg("path", { class: "wanted solid", d: round(cornersAt(goal.points[index], goal.angles[index])) });
    const solid = svg("path", { class: "body solid" });
    return {
      under: [traced("curve", whole, place), ...(goal.outline.length ? [...framed.map(wanted), solid] : [])],
      over: [
        traced("working", stroke, place),
        svg("path", { class: `wanted ${spotClass(goal.count)}`, d: spotsAt(pixels) }),
        ...framed.map((index) => svg("path", { class: "wanted pose", ...posed(pixels[index], goal.angles[index]) })),
        ...labelsApart(framed.map((index) => [tip(index), String(index + 1)])),
        body,
      ],
      move(pose) {
        setAttributes(body, posed(place(pose.tracer), bodyAngle(pose)));
        solid.setAttribute("d", round(cornersIn(pose)));
      },
    };
  },

  dimensions: ({ settings }) => ({
    angles: [["body_angle", settings.body_angle, `from ${state.mechanism.coupler.line} to the body's x axis`]],
  }),
  listing: {
    headings: ["pose", ...MET_HEADINGS, "angle error (°)"],
    cells: metCells,
    note: ({ body_angle }) =>
      `Fix the body with its point on the tracer, and its x axis ${toStep(Math.abs(body_angle), 0.001)}° ` +
      `${body_angle < 0 ? "" : "counter-"}clockwise from the direction of ${state.mechanism.coupler.line}.`,
  },
});
