// The drawing of the selected linkage in its surroundings.

const REGION_REACH = 0.35; // of the motion's own span: a region that spreads further is cropped, not fitted in
const SUPPORT = "M0 0L-9 15H9ZM-13 15H13M-7 15l-4 5M-1 15l-4 5M5 15l-4 5M11 15l-4 5";
const SPIRIT_LEVEL = "M-12 -4H12a4 4 0 0 1 0 8H-12a4 4 0 0 1 0 -8ZM-2 0a2 2 0 0 0 4 0a2 2 0 0 0 -4 0";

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
  for (const { name, outline, colour } of report.regions) {
    const shape =
      outline.length === 1
        ? svg("circle", { r: 11, transform: translate(place(outline[0])) })
        : svg("path", { d: `${pathThrough(outline.map(place))}Z` });
    area.append(filled(shape, { class: `region ${name}`, color: colour }, [svg("title", {}, name)]));
  }
}

const vial = ({ colour }) => svg("path", { class: "spirit-level", d: SPIRIT_LEVEL, color: colour });
const onMiddle = (at, { bar }) => ({ transform: translate(middleOf(bar.map((point) => at[point]))) });

/** The two ends of a slot at the start, between which its pin runs in these poses. */
function slotEnds({ point, body, line }, poses) {
  const { start } = state.mechanism;
  const along = directionOf(start, line);
  const slid = (pose) => dot(sub(pose.at[point], pose.carried(body, start[point])), mul(along, pose.frames[body][1]));
  return extent(poses.map(slid)).map((travel) => add(start[point], times(along, travel)));
}

/** A shape has a class, and an outline in each pose. This one's is of places at the start that a body carries. */
function bodyShape({ index, colour }, kind, places) {
  const outline = (pose) => places.map((each) => pose.carried(index, each));
  return { kind, places, body: index, outline, path: svg("path", { class: kind, color: colour }) };
}

/** What is drawn of a body. */
function shapesOf(body, holes, poses) {
  const slots = body.slots.map((slot) => slotEnds(slot, poses));
  const corners = [...holes, ...slots.flat()];
  const furthest = (way) => corners.reduce((best, each) => (dot(sub(each, best), way) > 0 ? each : best));
  const hull = [...new Set(evenSteps(720).map((share) => furthest(polar(TAU * share))))];
  const solid = [corners.length > 2 && ["plate", [...hull, hull[0]]], ["link", holes.slice(0, 2)]];
  const cut = ["slot", "slot inside"].flatMap((kind) => slots.map((ends) => [kind, ends]));
  return [...(body.index ? solid.filter(Boolean) : [["ground", holes]]), ...cut].map((it) => bodyShape(body, ...it));
}

function startStage() {
  const chart = byId("stage");
  let place, joints, level, shapes, vials, pins, names, scenery;
  const pixelsOf = (pose) => pose.at.map(place);

  function draw() {
    const { mechanism, cycle } = state;
    const { bodies, points, tracer } = mechanism.topology;
    const stroke = evenSteps(360).map((share) => mechanism.pose(share * mechanism.turn));
    const whole = STROKE_ONLY ? stroke : evenSteps(720).map(cycle.pose);
    const poses = player.wholeCycle ? whole : stroke;
    joints = [...points.keys()].filter(matters);
    level = bodies.slice(1).filter(({ turns }) => !turns);
    const holesOf = (body) => body.points.filter(matters).map((point) => mechanism.start[point]);
    shapes = bodies.flatMap((body) => shapesOf(body, holesOf(body), poses)).reverse();
    const struts = strutsOf(state.selected);
    shapes.push(...struts.flatMap((strut) => strutShapes(strut, shapes, report.drive === "crank" ? whole : stroke)));
    const moving = poses.filter((_, n) => n % 4 === 0).flatMap((pose) => shapes.flatMap((it) => it.outline(pose)));
    const seen = [...moving, ...(target.showsTracer ? whole.map((pose) => pose.tracer) : [])].map(placed);
    const axes = drawEqualAxes(chart, [...seen, ...nearbyRegions(seen), ...target.seen()], report.unit, target.room);
    place = (point) => axes.place(placed(point));
    drawSurroundings(axes);
    scenery = target.scenery({ axes, place, whole, stroke });

    const pivots = [...holesOf(mechanism.ground), ...struts.map(({ base }) => local(base))].map(place);
    const support = (at) => svg("path", { class: "support", d: SUPPORT, transform: translate(at) });
    // Faint copies along the stroke show, on paper too, that a level body keeps its angle.
    const ghost = (at, body) => {
      const bar = svg("path", { class: "link", d: pathThrough(body.points.map((point) => at[point])) });
      return svg("g", { class: "ghost", color: body.colour }, bar, setAttributes(vial(body), onMiddle(at, body)));
    };
    const ghosts = evenSteps(2).flatMap((share) => level.map((body) => ghost(pixelsOf(stroke[360 * share]), body)));
    vials = level.map(vial);
    pins = joints.map((it) => svg("circle", { class: "joint", "data-joint": points[it], r: it === tracer ? 6 : 4.5 }));
    const layers = (fixed, ...kinds) =>
      kinds.flatMap((kind) => shapes.filter((it) => it.kind === kind && !it.body === fixed).map((it) => it.path));
    axes.area.append(
      ...layers(true, "ground", "slot", "slot inside"),
      ...scenery.under.filter(Boolean),
      ...ghosts,
      ...pivots.map(support),
      ...layers(false, "bracket", "plate", "link", "slot", "slot inside", "coil", "rod", "barrel", "anchors"),
      ...vials,
      ...scenery.over,
      ...pins,
    );
    drawNames(axes, poses, stroke, pivots);
    move();
  }

  function drawNames(axes, poses, stroke, pivots) {
    const notes = [...axes.area.querySelectorAll(".note")].flatMap((note) =>
      dotsOfText(note.textContent, [Number(note.getAttribute("x")), note.getAttribute("y") - 4]),
    );
    const still = [
      ...notes,
      ...pivots.flatMap((at) => dotsOfText("base", add(at, [0, 14]))),
      ...(target.showsTracer ? stroke.filter((_, index) => index % 8 === 0).map((pose) => place(pose.tracer)) : []),
    ];
    const scenes = evenSteps(6).map((share) => {
      const pose = poses[Math.round(share * (poses.length - 1))];
      const outlines = shapes.filter(({ kind }) => kind !== "ground").map((it) => it.outline(pose).map(place));
      const bars = outlines.flatMap((corners) => corners.slice(1).flatMap((head, n) => dotsAlong(corners[n], head)));
      return { at: joints.map((point) => place(pose.at[point])), dots: [...still, ...bars] };
    });
    names = jointNames(pins.map((pin) => pin.dataset.joint), scenes, axes);
    axes.area.append(...names);
  }

  function move() {
    const { pose, onStroke } = player.now();
    const at = pixelsOf(pose);
    joints.forEach((point, index) => {
      setAttributes(pins[index], { cx: at[point][0], cy: at[point][1] });
      pins[index].classList.toggle("on-stroke", onStroke && point === state.mechanism.topology.tracer);
      names[index].setAttribute("transform", translate(at[point]));
    });
    vials.forEach((each, index) => setAttributes(each, onMiddle(at, level[index])));
    for (const { path, outline, through = pathThrough } of shapes) {
      path.setAttribute("d", through(outline(pose).map(place)));
    }
    scenery.move?.(pose);
  }

  on("select resize range", draw);
  on("move", move);
}
