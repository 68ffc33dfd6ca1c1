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
  for (const { name, outline } of report.regions) {
    const shape =
      outline.length === 1
        ? svg("circle", { r: 11, transform: translate(place(outline[0])) })
        : svg("path", { d: `${pathThrough(outline.map(place))}Z` });
    area.append(filled(shape, { class: `region ${name}` }, [svg("title", {}, name)]));
  }
}

const vial = ({ colour }) => svg("path", { class: "spirit-level", d: SPIRIT_LEVEL, color: colour });
const onMiddle = (at, { points }) => ({ transform: translate(times(add(at[points[0]], at[points[1]]), 0.5)) });

function startStage() {
  const chart = byId("stage");
  const shown = (point) => target.showsTracer || point !== "tracer";
  const bodies = report.bodies.map((body) => ({ ...body, points: body.points.filter(shown) })).reverse();
  const carried = bodies.flatMap((body) => body.points);
  const joints = [...new Set([...POINT_NAMES, ...carried])].filter((name) => carried.includes(name));
  const level = bodies.filter(({ turns }) => !turns);
  let place, outlines, vials, pins, names, scenery;

  function jointsAt(pose) {
    const points = state.mechanism.points(pose);
    return Object.fromEntries(joints.map((name) => [name, place(points[name])]));
  }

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
    const support = (at) => svg("path", { class: "support", d: SUPPORT, transform: translate(at) });
    // Faint copies along the stroke show, on paper too, that a level body keeps its angle.
    const ghost = (at, body) => {
      const bar = svg("path", { class: "link", d: pathThrough(body.points.map((name) => at[name])) });
      return svg("g", { class: "ghost", color: body.colour }, bar, setAttributes(vial(body), onMiddle(at, body)));
    };
    const ghosts = evenSteps(2).flatMap((share) => level.map((body) => ghost(jointsAt(stroke[360 * share]), body)));
    vials = level.map(vial);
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
      ...ghosts,
      ...pivots.map(support),
      ...outlines.map(({ path }) => path),
      ...vials,
      ...scenery.over,
      ...Object.values(pins),
    );
    drawNames(axes, player.wholeCycle ? whole : stroke, stroke);
    move();
  }

  function drawNames(axes, poses, stroke) {
    const notes = [...axes.area.querySelectorAll(".note")].flatMap((note) =>
      dotsOfText(note.textContent, [Number(note.getAttribute("x")), note.getAttribute("y") - 4]),
    );
    const start = jointsAt(poses[0]);
    const still = [
      ...notes,
      ...[start.ground_a, start.ground_b].flatMap((at) => dotsOfText("base", add(at, [0, 14]))),
      ...(target.showsTracer ? stroke.filter((_, index) => index % 8 === 0).map((pose) => place(pose.tracer)) : []),
    ];
    const scenes = evenSteps(6).map((share) => {
      const at = jointsAt(poses[Math.round(share * (poses.length - 1))]);
      const bars = bodies.flatMap(({ points }) => sidesOf(points)).flatMap(([tail, head]) => dotsAlong(at[tail], at[head]));
      return { at, dots: [...still, ...bars] };
    });
    names = jointNames(scenes, axes);
    axes.area.append(...Object.values(names));
  }

  function move() {
    const { pose, onStroke } = player.now();
    const at = jointsAt(pose);
    for (const name of joints) {
      setAttributes(pins[name], { cx: at[name][0], cy: at[name][1] });
      names[name].setAttribute("transform", translate(at[name]));
    }
    vials.forEach((each, index) => setAttributes(each, onMiddle(at, level[index])));
    for (const { points, path } of outlines) path.setAttribute("d", pathThrough(points.map((name) => at[name])));
    pins.tracer?.classList.toggle("on-stroke", onStroke);
    scenery.move?.(pose);
  }

  on("select resize range", draw);
  on("move", move);
}
