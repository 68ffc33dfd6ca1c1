// Charts along the stroke. The curves are computed here; the figures over them are the verified ones.

const verified = (name) => state.selected.values[measureNamed(name).index];

function wholeMotion() {
  const { turn, turnsPerCycle } = state.mechanism;
  return report.drive === "crank" ? Math.sign(turn) * TAU * turnsPerCycle : turn;
}

const inDeadCentre = (pose) => root(pose.leeway) < DEAD_CENTRE;

/** From the start of the stroke, closer together at the ends. */
const posesThrough = (turn, count = 360) =>
  evenSteps(count).map((share) => state.mechanism.pose((turn * (1 - Math.cos(Math.PI * share))) / 2));

const ratesPerDegree = (pose) =>
  target.rate(pose).map((rate, n) => rate.map((part) => part * (Math.sign(state.mechanism.turn) * DEGREE) ** (n + 1)));

const turned = (pose) => Math.abs(pose.turn) / DEGREE;
const WHOLE_TURN = {
  title: "input turn (°)",
  of: turned,
  scale: () => new Scale(0, 360 * state.mechanism.turnsPerCycle, false, 90),
};

/** The figure, band and scale for a measure of error. Without a `sign` it is a distance, and never negative. */
function errorChart(name, sign = "", where = sign ? "" : "worst ") {
  const own = name === report.deviation ? state.selected.maxDeviation : null;
  const [worst, allowed] = [verified(name), own ?? measureNamed(name).max];
  // A much wider band would flatten the curve; it then fills the chart.
  const reach = allowed !== null && allowed < 4 * worst ? Math.max(worst, allowed) : worst;
  const upTo = (most) => [sign ? -most : 0, most];
  const built = measureNamed(name === report.deviation ? "built_deviation" : `built_${name}`);
  const words = [
    `${where}${sign}${figure(worst)}`,
    built?.builtIn && `as built ${sign}${figure(verified(built.name))}`,
    allowed !== null && `limit ${sign}${figure(allowed)}`,
  ];
  const missed = fails(state.selected, name) || fails(state.selected, built?.name);
  return {
    summary: words.filter(Boolean).join(", ") + (missed ? ": missed" : ""),
    missed,
    curves: [],
    holds: upTo(reach),
    band: allowed === null ? null : upTo(allowed),
    limits: allowed === null ? [] : upTo(allowed).filter(Boolean),
  };
}

/** Each chart: its verified figure, its curves as functions of a pose, and its scale or what that must hold. */
const TRACES = {
  transmission() {
    const { points, pushed } = state.mechanism.topology;
    const degrees = (sine) => Math.asin(Math.min(Math.abs(sine), 1)) / DEGREE;
    const atPushed = ({ at }) => degrees(cross(...pushed.map((link) => directionOf(at, link))));
    return {
      summary: `least ${figure(verified("transmission"))}°${pushed ? `; dashed at ${points[pushed[0][0]]}` : ""}`,
      curves: [(pose) => degrees(root(pose.leeway)), ...(pushed ? [atPushed] : [])],
      scale: new Scale(0, 93, false, 30),
      limits: [measureNamed("transmission").min].filter(Boolean),
      wholeTurn: report.drive === "crank",
    };
  },

  speed() {
    return {
      summary: `varies ${figure(100 * verified("speed_variation"), 3)}%`,
      curves: [(pose) => target.speed(ratesPerDegree(pose)[0])],
      holds: [],
    };
  },
};

/** Draw one chart, and return the function that moves its dots. */
function drawTrace(name) {
  const { mechanism } = state;
  const trace = TRACES[name]();
  const { summary, missed, curves, key = [], scale, holds, band, limits, wholeTurn, abscissa: own, marks } = trace;
  const abscissa = own ?? (wholeTurn && !goal.wholeTurn ? WHOLE_TURN : target.abscissa);
  const shaded = abscissa === WHOLE_TURN;
  setAttributes(byId(`${name}-figure`), { class: missed ? "warning" : null }).textContent = summary;
  const looks = (index) => `trace ${name} ${index % 2 ? "second" : ""} ${key[index]?.colour ? "coloured" : ""}`;
  const entries = key.map(({ words, colour }, index) => keyEntry([looks(index), words, undefined, colour]));
  byId(`${name}-key`).replaceChildren(...entries);
  const poses = trace.poses ?? posesThrough(wholeTurn ? wholeMotion() : mechanism.turn);
  const along = abscissa.of;
  // Speed and torque soar at an end that is a dead centre, which must not flatten the rest.
  const ordinary = poses.filter((pose) => !inDeadCentre(pose));
  const up = scale ?? Scale.around([...holds, ...curves.flatMap((curve) => ordinary.map(curve))], 0.08);
  const across = abscissa.scale(poses.map(along));
  const acrossTitle = shaded ? `${abscissa.title}, ${target.words.shaded} shaded` : abscissa.title;
  const chart = byId(`${name}-trace`);
  const axes = drawAxes(chart, across, up, { acrossTitle, left: 52 });
  const place = (x, y) => axes.place([x, clamp(y || 0, up.value(-1), up.value(2))]);

  const { left, right, top, bottom } = axes;
  if (band) {
    const [below, above] = band.map((level) => place(0, level)[1]);
    axes.area.append(svg("rect", { class: "band", x: left, y: above, width: right - left, height: below - above }));
  }
  if (shaded) {
    const width = place(Math.abs(state.selected.inputTurn), 0)[0] - left;
    axes.area.append(svg("rect", { class: "during-stroke", x: left, y: top, width, height: bottom - top }));
  }
  for (const level of limits ?? []) {
    axes.area.append(
      svg("path", { class: "limit", d: pathThrough([0, 1].map((end) => place(across.value(end), level))) }),
    );
  }
  curves.forEach((curve, index) => {
    const d = pathThrough(poses.map((pose) => place(along(pose), curve(pose))));
    axes.area.append(svg("path", { class: looks(index), color: key[index]?.colour, d }));
  });
  // Among marks alone a dot would pass for one of them, so a rule takes its place.
  const levels = curves.length ? curves : [() => up.low];
  const shape = curves.length ? ["circle", { r: 3.5 }] : ["path", { d: `M0 0V${top - bottom}` }];
  const dots = levels.map(() => chart.appendChild(setAttributes(svg(...shape), { class: "cursor" })));
  for (const [kind, path] of marks ?? []) {
    axes.area.append(svg("path", { class: kind, d: path((point) => place(...point)) }));
  }
  return ({ pose, onStroke }) =>
    dots.forEach((cursor, index) => {
      const transform = translate(place(along(pose), levels[index](pose)));
      setAttributes(cursor, { transform, display: onStroke || wholeTurn ? null : "none" });
    });
}

/** Make room for these charts alone, and return their names. A card that has none is hidden. */
function addCharts(id, charts) {
  const shown = charts.filter(Boolean);
  byId(id).replaceChildren();
  byId(id).closest(".card").hidden = id !== "charts" && !shown.length;
  for (const [name, title, unit, printed = shown.length > 3 ? 74 : 108] of shown) {
    const heading = html("span", {}, `${title} `, html("small", {}, `(${unit})`));
    const caption = html("figcaption", {}, heading, html("strong", { id: `${name}-figure` }));
    const chart = { role: "img", "aria-label": `Chart: ${title}`, "data-print-size": `260 ${printed}` };
    const key = html("div", { class: "key", id: `${name}-key` });
    byId(id).append(html("figure", {}, caption, svg("svg", { id: `${name}-trace`, ...chart }), key));
  }
  return shown.map(([name]) => name);
}

/** Designs differ in what drives them and in their springs, so each has its own charts. */
function layOutCharts() {
  const forces = forceCharts();
  const take = (count) =>
    forces.splice(0, count).map(([name, title, unit]) => [name, title, `${unit}, without friction`]);
  // Forces lead where they are all that can change, and fill the room beside the stage.
  const own = target.charts.filter((chart) => chart && chart !== DRIVE);
  const beside = report.held
    ? [...take(own.length ? 1 : 2), ...own]
    : target.charts.flatMap((chart) => (chart === DRIVE ? take(1) : [chart]));
  const under = report.load ? addCharts("loads", forces) : [];
  return [...addCharts("charts", beside), ...under, ...addCharts("rates", target.rates)];
}

function startTraces() {
  let [names, movers] = [[], []];
  function move() {
    const now = player.now();
    for (const mover of movers) mover(now);
  }
  on("select", () => (names = layOutCharts()));
  on("select resize", () => {
    movers = names.map(drawTrace);
    move();
  });
  on("move", move);
}
