// The drawing of the selected linkage in its surroundings.

const REGION_REACH = 0.35; // of the motion's own span: a region that spreads further is cropped, not fitted in

/** The points of the regions that should widen the view of `points`. */
function nearbyRegions(points) {
  const spans = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const margin = REGION_REACH * Math.max(...spans.map(([low, high]) => high - low));
  const near = spans.map(([low, high]) => [low - margin, high + margin]);
  const touches = (outline) =>
    near.every(([low, high], axis) => {
      const [least, most] = extent(outline.map((point) => point[axis]));
      return most >= low && least <= high;
    });
  const outlines = report.regions.map((region) => region.outline).filter(touches);
  return outlines.flat().map((point) => point.map((value, axis) => clamp(value, ...near[axis])));
}

function drawSurroundings({ area, place }) {
  const hatch = { id: "hatch", width: 7, height: 7, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
  area.append(svg("pattern", hatch, svg("rect", { width: 7, height: 7 }), svg("path", { d: "M3.5 0V7" })));
  for (const { name, outline } of report.regions) {
    const shape =
      outline.length === 1
        ? svg("circle", { r: 11, transform: translate(place(outline[0])) })
        : svg("path", { d: `${pathThrough(outline.map(place))}Z` });
    area.append(filled(shape, { class: `region ${name}` }, [svg("title", {}, name)]));
  }
}

function startStage() {
  const chart = byId("stage");
  const shown = (point) => target.showsTracer || point !== "tracer";
  const bodies = report.bodies.map((body) => ({ ...body, points: body.points.filter(shown) })).reverse();
  const carried = bodies.flatMap((body) => body.points);
  const joints = [...new Set([...POINT_NAMES, ...carried])].filter((name) => carried.includes(name));
  let place, outlines, pins, scenery;

  function draw() {
    const { mechanism, cycle } = state;
    const whole = evenSteps(720).map((phase) => cycle.pose(phase));
    const stroke = evenSteps(360).map((share) => mechanism.pose(share * mechanism.turn));
    const moving = (player.wholeCycle ? whole : stroke)
      .map((pose) => mechanism.points(pose))
      .flatMap((at) => joints.map((joint) => at[joint]));
    const seen = [...moving, ...(target.showsTracer ? whole.map((pose) => pose.tracer) : [])].map(placed);
    const axes = drawEqualAxes(chart, [...seen, ...nearbyRegions(seen), ...target.seen()], report.unit, target.room);
    place = (point) => axes.place(placed(point));
    drawSurroundings(axes);
    scenery = target.scenery({ axes, place, whole, stroke });

    const pivots = [mechanism.start.groundA, mechanism.start.groundB].map(place);
    // Each pivot's letter goes on the side away from its link in mid-stroke.
    const { pinA, pinB } = mechanism.pose(mechanism.turn / 2);
    const sides = [pinA, pinB].map((pin, index) => (place(pin)[0] > pivots[index][0] ? -1 : 1));
    const support = (at, index) =>
      svg(
        "g",
        { transform: translate(at) },
        svg("path", { class: "support", d: "M0 0L-9 15H9ZM-13 15H13M-7 15l-4 5M-1 15l-4 5M5 15l-4 5M11 15l-4 5" }),
        svg("text", { class: "note", x: sides[index] * 19, y: 9 }, "AB"[index]),
      );
    // A body is its main bar, and a plate as well if it has more points.
    const outline = (kind, points, color) => ({ points, path: svg("path", { class: kind, color }) });
    outlines = [
      ...bodies
        .filter(({ points }) => points.length > 2)
        .map(({ points, colour }) => outline("plate", [...points, points[0]], colour)),
      ...bodies.map(({ name, points, colour }) => outline(`link ${name}`, points.slice(0, 2), colour)),
    ];
    const pin = (name) => svg("circle", { class: "joint", "data-joint": name, r: name === "tracer" ? 6 : 4.5 });
    pins = Object.fromEntries(joints.map((name) => [name, pin(name)]));
    axes.area.append(
      svg("path", { class: "ground", d: pathThrough(pivots) }),
      ...scenery.under.filter(Boolean),
      ...pivots.map(support),
      ...outlines.map(({ path }) => path),
      ...scenery.over,
      ...Object.values(pins),
    );
    move();
  }

  function move() {
    const { pose, onStroke } = player.now();
    const points = state.mechanism.points(pose);
    const at = Object.fromEntries(joints.map((name) => [name, place(points[name])]));
    for (const name of joints) setAttributes(pins[name], { cx: at[name][0], cy: at[name][1] });
    for (const { points, path } of outlines) path.setAttribute("d", pathThrough(points.map((name) => at[name])));
    pins.tracer?.classList.toggle("on-stroke", onStroke);
    scenery.move?.(pose);
  }

  on("select resize range", draw);
  on("move", move);
}
