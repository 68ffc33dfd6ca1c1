// Charts along the stroke. The curves are computed here; the figures over them are the verified ones.

const verified = (name) => state.selected.values[measureNamed(name).index];

const wholeMotion = () => (report.drive === "crank" ? Math.sign(state.mechanism.turn) * TAU : state.mechanism.turn);

const inDeadCentre = (pose) => acuteAngle(pose.pinB, pose.pinA, pose.groundB) < 0.5;

/** From the start of the stroke, closer together at the ends. */
const posesThrough = (turn, count = 360) =>
  evenSteps(count).map((share) => state.mechanism.pose((turn * (1 - Math.cos(Math.PI * share))) / 2));

/** Each chart: its verified figure, its curves as functions of a pose, and its scale or what that must hold. */
const TRACES = {
  deviation() {
    const [worst, allowed] = [verified("deviation"), state.selected.maxDeviation ?? measureNamed("deviation").max];
    // A much wider band would flatten the curve; it then fills the chart.
    const reach = allowed !== null && allowed < 4 * worst ? Math.max(worst, allowed) : worst;
    return {
      summary: `±${figure(worst)}${allowed === null ? "" : `, tolerance ±${figure(allowed)}`}`,
      curves: [(pose) => state.mechanism.offset(pose)],
      holds: [-reach, reach],
      band: allowed === null ? null : [-allowed, allowed],
    };
  },

  transmission() {
    const atPinB = (pose) => acuteAngle(pose.pinB, pose.pinA, pose.groundB);
    const atPinA = (pose) => acuteAngle(pose.pinA, pose.pinB, pose.groundA);
    return {
      summary: `least ${figure(verified("transmission"))}°`,
      curves: report.drive === "tracer" ? [atPinB, atPinA] : [atPinB],
      scale: new Scale(0, 93, false, 30),
      limit: measureNamed("transmission").min,
      wholeTurn: report.drive === "crank",
    };
  },

  speed() {
    const { mechanism } = state;
    const perDegree = Math.sign(mechanism.turn) * DEGREE;
    return {
      summary: `varies ${figure(100 * verified("speed_variation"), 3)}%`,
      curves: [(pose) => dot(mechanism.direction, mechanism.velocity(pose)) * perDegree],
      holds: [],
    };
  },

  torque() {
    return {
      summary: `peak ${figure(verified("torque"))}`,
      curves: [(pose) => state.mechanism.torque(pose, report.force, report.linkWeight)],
      holds: [0],
    };
  },
};

/** Draw one chart, and return the function that moves its dots. */
function drawTrace(name) {
  const { mechanism } = state;
  const { summary, curves, scale, holds, band, limit, wholeTurn, byTravel = !wholeTurn, marks } = TRACES[name]();
  byId(`${name}-figure`).textContent = summary;
  const poses = posesThrough(wholeTurn ? wholeMotion() : mechanism.turn);
  const along = (pose) => (byTravel ? mechanism.travel(pose) : Math.abs(pose.turn) / DEGREE);
  // Speed and torque soar at an end that is a dead centre, which must not flatten the rest.
  const ordinary = poses.filter((pose) => !inDeadCentre(pose));
  const up = scale ?? Scale.around([...holds, ...curves.flatMap((curve) => ordinary.map(curve))], 0.08);
  const across = byTravel ? Scale.around(poses.map(along), wholeTurn ? 0.04 : 0) : new Scale(0, 360, false, 90);
  const acrossTitle = byTravel ? `travel (${report.unit})` : "input turn (°), stroke shaded";
  const chart = byId(`${name}-trace`);
  const axes = drawAxes(chart, across, up, { acrossTitle, left: 52 });
  const place = (x, y) => axes.place([x, clamp(y || 0, up.value(-1), up.value(2))]);

  const { left, right, top, bottom } = axes;
  if (band) {
    const [below, above] = band.map((level) => place(0, level)[1]);
    axes.area.append(svg("rect", { class: "band", x: left, y: above, width: right - left, height: below - above }));
  }
  if (!byTravel) {
    const width = place(Math.abs(state.selected.inputTurn), 0)[0] - left;
    axes.area.append(svg("rect", { class: "during-stroke", x: left, y: top, width, height: bottom - top }));
  }
  for (const level of band ?? (limit ? [limit] : [])) {
    axes.area.append(
      svg("path", { class: "limit", d: pathThrough([0, 1].map((end) => place(across.value(end), level))) }),
    );
  }
  const dots = curves.map((curve, index) => {
    const d = pathThrough(poses.map((pose) => place(along(pose), curve(pose))));
    axes.area.append(svg("path", { class: `trace ${name} ${index ? "second" : ""}`, d }));
    return chart.appendChild(svg("circle", { class: "cursor", r: 3.5 }));
  });
  for (const [kind, points] of marks ?? []) {
    axes.area.append(svg("path", { class: kind, d: pathThrough(points.map((point) => place(...point))) }));
  }
  return ({ pose, onStroke }) =>
    dots.forEach((cursor, index) => {
      const transform = translate(place(along(pose), curves[index](pose)));
      setAttributes(cursor, { transform, display: onStroke || wholeTurn ? null : "none" });
    });
}

function startTraces() {
  let movers = [];
  function move() {
    const now = player.now();
    for (const mover of movers) mover(now);
  }
  on("select resize", () => {
    movers = Object.keys(TRACES)
      .filter((name) => byId(`${name}-trace`))
      .map(drawTrace);
    move();
  });
  on("move", move);
}
