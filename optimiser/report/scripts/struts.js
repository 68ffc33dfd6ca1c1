// Springs and actuators. Each runs from a `base` on the ground to an `end`, given at the start, that a body carries.

const BARREL = 0.8; // of the strut at its shortest
const COILS = 9;
const RING = "m-3.5 0a3.5 3.5 0 0 0 7 0a3.5 3.5 0 0 0 -7 0";

const strutsOf = (design) => design.struts ?? [];

/** A zigzag between two places in pixels, with a straight lead at each end. */
function coilBetween(base, end, coils = COILS, width = 6) {
  const span = sub(end, base);
  const at = (share, side) =>
    add(add(base, times(span, 0.12 + 0.76 * share)), times(leftOf(toUnit(span)), width * side));
  const turns = Array.from({ length: 2 * coils }, (_, n) => at((n + 0.5) / (2 * coils), n % 2 ? 1 : -1));
  return [base, at(0, 0), ...turns, at(1, 0), end];
}

/** The nearest place on these outlines; or the `point` itself, if it is within a plate. */
function nearestOn(shapes, point) {
  const sidesOf = ({ places }) => places.map((head, n) => [places[Math.max(n - 1, 0)], head]);
  const within = (shape) => sidesOf(shape).every(([tail, head]) => cross(sub(head, tail), sub(point, tail)) >= 0);
  const hasArea = ({ kind, places }) => kind === "plate" && places.length > 3;
  if (shapes.filter(hasArea).some(within)) return point;
  const feet = shapes.flatMap(sidesOf).map(([tail, head]) => footOn(tail, head, point));
  return feet.reduce((best, each) => (norm(sub(each, point)) < norm(sub(best, point)) ? each : best));
}

/** What is drawn of a strut, given the `shapes` of the bodies and the poses of its working motion. */
function strutShapes({ name, body, base, end, pulls, colour }, shapes, poses) {
  [base, end] = [base, end].map(local);
  const anchors = (pose) => [base, pose.carried(body, end)];
  const barrel = BARREL * extent(poses.map((pose) => norm(sub(anchors(pose)[1], base))))[0];
  const upToBarrel = (pose) => {
    const span = sub(anchors(pose)[1], base);
    return [0.08, 1].map((share) => add(base, times(span, share * Math.min(barrel / norm(span), 0.95))));
  };
  const part = (kind, outline, through) => {
    return { kind, body, outline, through, path: svg("path", { class: kind, color: colour, "data-strut": name }) };
  };
  const own = shapes.filter((shape) => shape.body === body);
  return [
    bodyShape(state.mechanism.topology.bodies[body], "bracket", [nearestOn(own, end), end]),
    ...(pulls
      ? [part("coil", anchors, (pixels) => pathThrough(coilBetween(...pixels)))]
      : [part("rod", anchors), part("barrel", upToBarrel)]),
    part("anchors", anchors, (pixels) => pixels.map((at) => pathThrough([at]) + RING).join("")),
  ];
}

function strutKey({ name, body, force, pulls, colour }) {
  const on = `on ${state.mechanism.topology.bodies[body].name}`;
  const words = force === undefined ? `${name} ${on}` : `${name} ${pulls ? "pulling" : "pushing"} ${on}`;
  return ["strut-key", words, pulls ? pathThrough(coilBetween([0, 6], [22, 6], 3, 4)) : "M13 6H22M1 3H13V9H1Z", colour];
}

/** For the details: the anchors, and figures that each have a name, a value, a meaning and a unit. */
function strutDimensions(design) {
  const anchors = ({ name, base, end }) => [[`${name} base`, base], [`${name} end`, end]];
  const figures = ({ name, base, end, force, rate }) => [
    [`${name} length`, Number(norm(sub(end, base)).toPrecision(12)), "between its anchors", report.unit],
    [`${name} push`, force, "its force in [[linkage.springs]]; a pull is negative", "N"],
    [`${name} rate`, rate, "by how much its push falls as it lengthens", `N/${report.unit}`],
  ].filter(([, value]) => value !== undefined);
  const struts = strutsOf(design);
  return { anchors: struts.flatMap(anchors), struts: struts.flatMap(figures) };
}
