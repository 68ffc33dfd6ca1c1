// The scatter chart of the front.

const PICKING_REACH = 28; // pixels

function rampColour(share) {
  if (!Number.isFinite(share)) return "var(--muted)";
  const position = clamp(share, 0, 1) * (report.ramp.length - 1);
  const index = Math.min(Math.floor(position), report.ramp.length - 2);
  const channel = (stop, offset) => parseInt(report.ramp[stop].slice(offset, offset + 2), 16);
  const mix = (at) =>
    Math.round(channel(index, at) + (position - index) * (channel(index + 1, at) - channel(index, at)));
  return `rgb(${mix(1)} ${mix(3)} ${mix(5)})`;
}

function marker(design, radius) {
  if (design.role === "existing") return svg("path", { d: "M0 -7L7 0L0 7L-7 0Z" });
  if (design.role === "miss") return svg("path", { d: "M-5 -5L5 5M-5 5L5 -5" });
  if (design.role === "alternative") return svg("path", { d: "M-4.5 -4.5h9v9h-9Z" });
  return svg("circle", { r: radius });
}

function startFront() {
  const chart = byId("front");
  const tip = byId("tip");
  const chosen = (id) => measureNamed(byId(id).value);
  let spots = new Map();
  let ring;

  function colourScale(measure) {
    byId("ramp").hidden = !measure;
    if (!measure) return null;
    const scale = Scale.around(
      valuesOf(
        measure,
        designs.filter((d) => d.role !== "existing"),
      ),
      0,
      measure.logarithmic,
    );
    byId("ramp-title").textContent = measure.heading;
    byId("ramp-low").textContent = figure(scale.low, 3);
    byId("ramp-high").textContent = figure(scale.high, 3);
    return scale;
  }

  function draw() {
    const [x, y, colour] = ["x", "y", "colour"].map(chosen);
    // With nothing that meets the targets, the chart must show how far off they are.
    const bounds = (measure) => (report.met ? [] : [measure.min, measure.max].filter(Boolean));
    const scale = (measure) => Scale.around([...valuesOf(measure), ...bounds(measure)], 0.06, measure.logarithmic);
    const [across, up, colours] = [scale(x), scale(y), colourScale(colour)];
    const axes = drawAxes(chart, across, up, { acrossTitle: x.heading, upTitle: y.heading });
    for (const [at] of bounds(x).map((bound) => axes.place([bound, up.low]))) {
      axes.area.append(svg("path", { class: "limit", d: `M${at} ${axes.top}V${axes.bottom}` }));
    }
    for (const [, at] of bounds(y).map((bound) => axes.place([across.low, bound]))) {
      axes.area.append(svg("path", { class: "limit", d: `M${axes.left} ${at}H${axes.right}` }));
    }
    const [plain, marked] = [svg("g"), svg("g")];
    spots = new Map();
    for (const design of designs) {
      const at = axes.place([design.values[x.index], design.values[y.index]]);
      if (!at.every(Number.isFinite)) continue;
      const shape = marker(design, designs.length > 800 ? 2.6 : 4);
      setAttributes(shape, { class: `dot ${design.role}`, "data-id": design.id, transform: translate(at) });
      if (colours && !["existing", "miss"].includes(design.role)) {
        shape.style.fill = rampColour(colours.share(design.values[colour.index]));
      }
      if (report.met && design.id === report.first) {
        marked.append(svg("circle", { class: "knee-ring", r: 7.5, transform: translate(at) }));
      }
      (design.role === "front" ? plain : marked).append(shape);
      spots.set(design, { at, shape });
    }
    ring = svg("circle", { class: "selection", r: 11.5 });
    chart.append(plain, marked, ring);
    fade();
    moveRing();
  }

  function fade() {
    for (const [design, { shape }] of spots) shape.classList.toggle("filtered", !state.kept.has(design));
  }

  function moveRing() {
    const spot = spots.get(state.selected);
    setAttributes(ring, { transform: spot && translate(spot.at), display: spot ? null : "none" });
  }

  function nearest(event) {
    const { left, top } = chart.getBoundingClientRect();
    let [found, least] = [null, PICKING_REACH];
    for (const [design, { at }] of spots) {
      // Marked designs are drawn on top, so they win a near tie.
      const distance = norm(sub(at, [event.clientX - left, event.clientY - top])) - (design.role === "front" ? 0 : 2);
      if (distance < least && state.kept.has(design)) [found, least] = [design, distance];
    }
    return found;
  }

  function showTip(design) {
    tip.hidden = !design;
    chart.classList.toggle("over-design", Boolean(design));
    if (!design) return;
    const shown = [...new Set(["x", "y", "colour"].map(chosen))].filter(Boolean);
    const lines = shown.map((measure) => html("div", {}, `${measure.name} ${quantity(design, measure)}`));
    tip.replaceChildren(html("strong", {}, nameOf(design)), ...lines, failsAsBuilt(design) ? "misses as built" : "");
    const [x, y] = spots.get(design).at;
    tip.style.left = `${Math.max(x + tip.offsetWidth + 16 < chart.clientWidth ? x + 16 : x - 16 - tip.offsetWidth, 0)}px`;
    tip.style.top = `${Math.max(y - tip.offsetHeight - 6, 0)}px`;
  }

  function step(axis, steps) {
    const shown = [...spots.keys()].filter((design) => state.kept.has(design));
    stepThrough(
      shown.sort((a, b) => spots.get(a).at[axis] - spots.get(b).at[axis]),
      steps,
    );
  }

  setAttributes(chart, {
    click: (event) => select(nearest(event)),
    pointermove: (event) => showTip(nearest(event)),
    pointerleave: () => showTip(null),
  });
  onKeys(chart, {
    ArrowLeft: () => step(0, -1),
    ArrowRight: () => step(0, 1),
    ArrowUp: () => step(1, -1),
    ArrowDown: () => step(1, 1),
    PageUp: () => step(0, 10),
    PageDown: () => step(0, -10),
    Home: () => step(0, -Infinity),
    End: () => step(0, Infinity),
  });
  for (const id of ["x", "y", "colour"]) byId(id).addEventListener("change", draw);
  draw();
  on("resize", draw);
  on("filter", fade);
  on("select", moveRing);
}
