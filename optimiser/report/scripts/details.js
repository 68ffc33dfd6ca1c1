// The selected design in figures: measures against targets, dimensions at full precision, and its export command.

const NOISE = 1e-13; // of the linkage's size: anything less is a zero that arithmetic has blurred

/** Every digit, with no exponent to be overlooked at the end of them. */
function inFull(value) {
  const [, sign, first, rest, power] = /^(-?)(\d)\.?(\d*)e-(\d+)$/.exec(String(value)) ?? [];
  return power ? `${sign}0.${"0".repeat(power - 1)}${first}${rest}` : String(value);
}

/** A cell whose number a click copies. The digits below a millionth of `scale` are smaller. */
function exact(value, scale, name) {
  const text = inFull(Math.abs(value) < NOISE * scale ? 0 : value);
  const decimals = Math.max(5 - Math.floor(Math.log10(scale)), 0);
  const cut = text.includes(".") ? text.indexOf(".") + 1 + decimals : text.length;
  const click = (event) => copy(text, event.currentTarget);
  const attributes = { type: "button", class: "exact", title: `Copy ${name}`, "data-name": name, click };
  return html("td", {}, html("button", attributes, text.slice(0, cut), html("span", {}, text.slice(cut))));
}

function dimensionsOf(design) {
  const { start, ground, inputAngle, topology } = state.mechanism;
  const length = ({ measure, span, line, across }) => {
    const computed = div(sub(start[span[1]], start[span[0]]), directionOf(start, line))[across] || 0;
    // A verified figure is on its grid to the last digit. Unrounded, 49.95 might read 49.949…
    const known = measureNamed(measure)?.isDimension ? verified(measure) : NaN;
    return Number.isNaN(known) ? Number(computed.toPrecision(13)) : known;
  };
  const degrees = (line) => angleOf(directionOf(start, line)) / DEGREE;
  const slots = topology.bodies.flatMap((body) => body.slots);
  const { angles = [], points = [] } = target.dimensions?.(design) ?? {};
  const { anchors, struts } = strutDimensions(design);
  const own = topology.points.map((name, n) => [name, design.points[n]]).filter((_, n) => matters(n));
  return {
    lengths: topology.dimensions.filter(({ span }) => matters(span[1])).map((it) => [it.name, length(it), it.meaning]),
    angles: [
      ["ground_angle", degrees(ground.bar), `from the x axis to the ground link, ${ground.line}`],
      ["input_angle", inputAngle / DEGREE, `from the ground link, ${target.words.start}`],
      ["input_turn", design.inputTurn, target.words.turn],
      ...slots.map((it) => [`${topology.points[it.point]} slot angle`, degrees(it.line), "from the x axis"]),
      ...angles,
    ],
    points: [...own, ...anchors, ...points],
    struts,
  };
}

function asSpreadsheet({ lengths, angles, points, struts }) {
  const coordinates = points.flatMap(([name, [x, y]]) => [
    [`${name}_x`, x],
    [`${name}_y`, y],
  ]);
  const line = ([name, value, , unit = report.unit]) => `${name}\t${value}\t${unit}\n`;
  const inDegrees = angles.map((angle) => [...angle, "deg"]);
  return [...lengths, ...inDegrees, ...coordinates, ...struts].map(line).join("");
}

function showMeasures(design) {
  const applies = ({ isDimension, index }) => !isDimension && !Number.isNaN(design.values[index]);
  const shown = measures.filter((measure) => applies(measure) || design.missed.includes(measure.name));
  const rows = shown.map((measure) => {
    const missed = fails(design, measure.name);
    const verdict = measure.target ? `${measure.target}: missed` : "misses the limit";
    return html(
      "tr",
      { class: missed ? "missed" : measure.isPrinted ? null : "unprinted", "data-name": measure.name },
      html("th", { scope: "row", title: measure.meaning }, measure.name, measure.isStatic ? html("small", {}, " static") : null),
      html("td", { class: "number" }, quantity(design, measure)),
      html("td", { class: "target" }, missed ? verdict : measure.target),
    );
  });
  byId("measures").replaceChildren(...rows);
}

function showDetails() {
  const design = state.selected;
  const role = { front: "", existing: "", miss: "miss: does not meet the targets" }[design.role] ?? design.role;
  for (const label of document.querySelectorAll("[data-names-design]")) label.textContent = nameOf(design);
  for (const card of document.querySelectorAll("[data-about]")) {
    card.classList.toggle("of-another", Number(card.dataset.about) !== design.id);
  }
  setAttributes(byId("design-role"), { class: `badge ${design.role}`, hidden: role ? null : "" }).textContent = role;
  byId("design-summary").textContent = design.summary;
  byId("design-misses").textContent = Object.values(design.missedAsBuilt).join(" ");
  byId("design-kind").textContent =
    design.role === "existing" ? design.type : `${design.type}, family ${design.family}`;
  const parameters = Object.entries(design.parameters).map(([name, value]) => `${name}=${value}`);
  byId("parameters").textContent = parameters.length ? `Constructed by ${design.family} ${parameters.join(" ")}` : "";
  showMeasures(design);

  const { lengths, angles, points, struts } = dimensionsOf(design);
  const size = verified("size");
  const row = (name, meaning, ...cells) => html("tr", {}, html("th", { scope: "row", title: meaning }, name), cells);
  const singles = (rows, scale) => rows.map(([name, value, meaning]) => row(name, meaning, exact(value, scale, name)));
  byId("lengths").replaceChildren(...singles(lengths, size));
  byId("angles").replaceChildren(...singles(angles, 10));
  const strutRow = ([name, value, meaning, unit]) =>
    row([`${name} `, html("small", {}, `(${unit})`)], meaning, exact(value, Math.abs(value) || 1, name));
  byId("struts").replaceChildren(...struts.map(strutRow));
  byId("struts").parentElement.hidden = !struts.length;
  byId("points").replaceChildren(
    ...points.map(([name, [x, y]]) => row(name, null, exact(x, size, `${name}_x`), exact(y, size, `${name}_y`))),
  );
  const file = design.role === "existing" ? "existing" : `design-${design.id}`;
  byId("command")?.replaceChildren(`fourbar export . --design ${design.id} --to ${file}.dxf`);
  announce(`${nameOf(design)}: ${design.summary}. ${byId("design-misses").textContent}`);
}

function startDetails() {
  const copies = (id, text) => byId(id)?.addEventListener("click", () => copy(text(), byId(id)));
  copies("copy-command", () => byId("command").textContent);
  copies("copy-dimensions", () => asSpreadsheet(dimensionsOf(state.selected)));
  copies("copy-toml", () => state.selected.file.map((index) => report.pieces[index]).join(""));
  on("select", showDetails);
  on("select filter", () => (byId("design-filtered").hidden = state.kept.has(state.selected)));
}
