// A straight line as the target.

const byTravel = (margin) => ({
  title: `travel (${report.unit})`,
  of: (pose) => state.mechanism.travel(pose),
  scale: (values) => Scale.around(values, margin),
});

/** The straight part, with a bar and a word at each end. The words go on the side away from the links. */
function straightPart(mechanism, stroke, place) {
  const group = svg("g", {}, traced("straight", stroke, place));
  const along = [mechanism.direction[0], -mechanism.direction[1]];
  const linksToTheLeft = cross(mechanism.direction, middleOf(stroke[0].at)) > 0;
  const away = times(leftOf(along), linksToTheLeft ? 1 : -1);
  const ends = [stroke[0], stroke.at(-1)].map((pose) => place(pose.tracer));
  const crowding = Math.max(36 - norm(sub(ends[1], ends[0])), 0) / 2;
  ends.forEach((at, end) => {
    const [x, y] = add(add(at, [away[0] * 29, away[1] * 19 + 4]), times(along, end ? crowding : -crowding));
    group.append(
      svg("path", { class: "stroke-end", d: pathThrough([add(at, times(away, 10)), sub(at, times(away, 10))]) }),
      svg("text", { class: "note end-name", x, y }, end ? "end" : "start"),
    );
  });
  return group;
}

TRACES.deviation = () => ({
  ...errorChart("deviation", "±"),
  curves: [(pose) => state.mechanism.offset(pose)],
});

/** Seen from the line. The box is the step height over the middle half of the stroke. */
TRACES.return = () => {
  const { mechanism } = state;
  const seen = (pose) => [mechanism.travel(pose), mechanism.offset(pose)];
  const stroke = posesThrough(mechanism.turn, 60).map(seen);
  const length = stroke.at(-1)[0];
  const back = evenSteps(360)
    .map((share) => seen(mechanism.pose(mechanism.turn + share * (wholeMotion() - mechanism.turn))))
    .filter(([travel]) => Math.abs(travel / length - 0.5) <= 0.25);
  const own = sideOf(back.reduce((sum, [, offset]) => sum + offset, 0));
  const pivots = sideOf(mechanism.offset({ tracer: middleOf(mechanism.ground.points.map((it) => mechanism.start[it])) }));
  const asked = { pivots, away: -pivots }[report.returnSide] ?? own;
  const marks = [["straight", stroke]];
  const side = own === pivots ? "on the pivots' side" : "away from the pivots";
  const words = [back.some(([, offset]) => offset) ? side : "along the line"];
  if (measureNamed("step_height").builtIn) {
    const [first, last, height] = [length / 4, (3 * length) / 4, asked * verified("step_height")];
    marks.push(["limit step", [[first, 0], [first, height], [last, height], [last, 0]]]);
    words.push(`step ${figure(verified("step_height"))}`);
  }
  if (measureNamed("overtravel").builtIn) words.push(`overtravel ${figure(verified("overtravel"))}`);
  const curves = [(pose) => mechanism.offset(pose)];
  const drawn = marks.map(([kind, points]) => [kind, (place) => pathThrough(points.map(place))]);
  return { summary: words.join(", "), curves, holds: [0], wholeTurn: true, abscissa: byTravel(0.04), marks: drawn };
};

TARGETS.line = () => ({
  ...GUIDING,
  words: {
    stage: "The linkage, its coupler curve and the straight part",
    stroke: "Stroke only",
    cycle: "Whole travel",
    on: "on the straight part",
    off: "off the straight part",
    shaded: "stroke",
    motion: report.drive === "crank" ? "the whole turn" : "the stroke",
    rates: "along the line, and dashed across it",
    start: "at the start of the stroke",
    turn: "from the start of the stroke to its end",
    spoilt: "the line",
  },
  key: [
    ["straight", "straight part"],
    !STROKE_ONLY && ["curve", "rest of the curve"],
    ["line", "line"],
    report.segment && ["segment", "to cover"],
  ],
  charts: [["deviation", "Deviation", report.unit], TRANSMISSION, SPEED, DRIVE],
  rates: [report.drive === "crank" && ["return", "Return path", report.unit, 100], ...ratesOf(report.unit, "/°")],
  abscissa: byTravel(0),
  speed: ([along]) => along,
  seen: () => report.segment ?? [],

  scenery({ axes, place, whole, stroke }) {
    const { mechanism } = state;
    const foot = place(times(leftOf(mechanism.direction), -mechanism.offset(stroke[0])));
    const far = times([mechanism.direction[0], -mechanism.direction[1]], axes.right + axes.bottom);
    return {
      under: [
        report.segment && svg("path", { class: "segment", d: pathThrough(report.segment.map(axes.place)) }),
        svg("path", { class: "line", d: pathThrough([sub(foot, far), add(foot, far)]) }),
        traced("curve", whole, place),
      ],
      over: [straightPart(mechanism, stroke, place)],
    };
  },

  dimensions: ({ line }) => ({
    angles: [["line_angle", line.angle, "from the x axis"]],
    points: [["line", line.point]],
  }),
});
