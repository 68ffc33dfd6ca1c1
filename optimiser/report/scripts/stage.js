// The drawing of the selected linkage in its surroundings.

const JOINTS = ["groundA", "pinA", "pinB", "groundB", "tracer"];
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
  const joints = JOINTS.filter((joint) => target.showsTracer || joint !== "tracer");
  let place, parts, scenery;

  function draw() {
    const { mechanism, cycle } = state;
    const whole = evenSteps(720).map((phase) => cycle.pose(phase));
    const stroke = evenSteps(360).map((share) => mechanism.pose(share * mechanism.turn));
    const moving = (player.wholeCycle ? whole : stroke).flatMap((pose) => joints.map((joint) => pose[joint]));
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
    parts = {
      plate: svg("path", { class: "plate" }),
      ...Object.fromEntries(
        ["coupler", "follower", "input"].map((name) => [name, svg("path", { class: `link ${name}` })]),
      ),
      ...Object.fromEntries(
        JOINTS.map((joint) => [joint, svg("circle", { class: "joint", "data-joint": joint, r: 4.5 })]),
      ),
    };
    setAttributes(parts.tracer, { r: 6 });
    axes.area.append(
      svg("path", { class: "ground", d: pathThrough(pivots) }),
      ...scenery.under.filter(Boolean),
      ...pivots.map(support),
      ...[...(target.showsTracer ? ["plate"] : []), "coupler", "follower", "input"].map((name) => parts[name]),
      ...scenery.over,
      ...joints.map((joint) => parts[joint]),
    );
    move();
  }

  function move() {
    const { pose, onStroke } = player.now();
    const at = Object.fromEntries(JOINTS.map((joint) => [joint, place(pose[joint])]));
    for (const joint of JOINTS) setAttributes(parts[joint], { cx: at[joint][0], cy: at[joint][1] });
    parts.plate.setAttribute("d", `${pathThrough([at.pinA, at.pinB, at.tracer])}Z`);
    parts.coupler.setAttribute("d", pathThrough([at.pinA, at.pinB]));
    parts.follower.setAttribute("d", pathThrough([at.groundB, at.pinB]));
    parts.input.setAttribute("d", pathThrough([at.groundA, at.pinA]));
    parts.tracer.classList.toggle("on-stroke", onStroke);
    scenery.move?.(pose);
  }

  on("select resize range", draw);
  on("move", move);
}
