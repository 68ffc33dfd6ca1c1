// The selected design in figures: measures against targets, dimensions at full precision, and its export command.

const POINT_NAMES = ["ground_a", "pin_a", "pin_b", "ground_b", "tracer"];

/** Every digit, with those below a millionth of `scale` faded. A click copies it. */
function exact(value, scale, name) {
  const text = String(value);
  const decimals = Math.max(5 - Math.floor(Math.log10(scale)), 0);
  const point = text.indexOf(".");
  const negligible = value !== 0 && Math.abs(value) < 1e-6 * scale;
  const cut = negligible ? 0 : point < 0 || text.includes("e") ? text.length : point + 1 + decimals;
  const click = (event) => copy(text, event.currentTarget);
  const attributes = { type: "button", class: "exact", title: `Copy ${name}`, "data-name": name, click };
  return html("td", {}, html("button", attributes, text.slice(0, cut), html("span", {}, text.slice(cut))));
}

function dimensionsOf(design) {
  const { start, coupler, tracerOnCoupler } = state.mechanism;
  const [along, left] = times(tracerOnCoupler, coupler);
  const lengths = measures.filter((measure) => measure.isLength);
  return {
    lengths: [
      ...lengths.map(({ name, index, meaning }) => [name, design.values[index], meaning]),
      ["tracer_along", along, "from pin_a towards pin_b"],
      ["tracer_left", left, "to the left of the line from pin_a to pin_b"],
    ],
    angles: [
      ["input_angle", angleOf(sub(start.pinA, start.groundA)) / DEGREE, "from the x axis, at the start of the stroke"],
      ["input_turn", design.inputTurn, "from the start of the stroke to its end"],
      ["line_angle", design.line.angle, "from the x axis"],
    ],
    points: [...POINT_NAMES.map((name, index) => [name, design.points[index]]), ["line", design.line.point]],
  };
}

function asSpreadsheet({ lengths, angles, points }) {
  const coordinates = points.flatMap(([name, [x, y]]) => [[`${name}_x`, x], [`${name}_y`, y]]);
  const lines = (rows, unit) => rows.map(([name, value]) => `${name}\t${value}\t${unit}\n`);
  return [...lines(lengths, report.unit), ...lines(angles, "deg"), ...lines(coordinates, report.unit)].join("");
}

function asToml(design) {
  const points = POINT_NAMES.map((name, index) => `${name} = [${design.points[index].join(", ")}]`);
  return ["[linkage]", ...points, `input_turn = ${design.inputTurn}`, ""].join("\n");
}

function showMeasures(design) {
  const shown = measures.filter((measure) => !measure.isLength || design.missed.includes(measure.name));
  const rows = shown.map((measure) => {
    const missed = design.missed.includes(measure.name);
    return html(
      "tr",
      { class: missed ? "missed" : null, "data-name": measure.name },
      html("th", { scope: "row", title: measure.meaning }, measure.name),
      html("td", { class: "number" }, quantity(design, measure)),
      html("td", { class: "target" }, missed ? `misses ${measure.target}` : measure.target),
    );
  });
  byId("measures").replaceChildren(...rows);
}

function showDetails() {
  const design = state.selected;
  const [stroke, deviation] = ["stroke", "deviation"].map((name) => quantity(design, measureNamed(name)));
  const role = { front: "", existing: "", miss: "miss: does not meet the targets" }[design.role] ?? design.role;
  byId("design-name").textContent = nameOf(design);
  setAttributes(byId("design-role"), { class: `badge ${design.role}`, hidden: role ? null : "" }).textContent = role;
  byId("design-summary").textContent = `${stroke} straight within ±${deviation}`;
  byId("design-kind").textContent = design.role === "existing" ? design.type : `${design.type}, family ${design.family}`;
  const parameters = Object.entries(design.parameters).map(([name, value]) => `${name}=${value}`);
  byId("parameters").textContent = parameters.length ? `Constructed by ${design.family} ${parameters.join(" ")}` : "";
  showMeasures(design);

  const { lengths, angles, points } = dimensionsOf(design);
  const size = verified("size");
  const row = (name, meaning, ...cells) => html("tr", {}, html("th", { scope: "row", title: meaning }, name), cells);
  const singles = (rows, scale) => rows.map(([name, value, meaning]) => row(name, meaning, exact(value, scale, name)));
  byId("lengths").replaceChildren(...singles(lengths, size));
  byId("angles").replaceChildren(...singles(angles, 10));
  byId("points").replaceChildren(
    ...points.map(([name, [x, y]]) => row(name, null, exact(x, size, `${name}_x`), exact(y, size, `${name}_y`))),
  );
  const file = design.role === "existing" ? "existing" : `design-${design.id}`;
  byId("command").textContent = `fourbar export . --design ${design.id} --to ${file}.dxf`;
  announce(`${nameOf(design)}: ${byId("design-summary").textContent}`);
}

function startDetails() {
  const copies = (id, text) => byId(id).addEventListener("click", () => copy(text(), byId(id)));
  copies("copy-command", () => byId("command").textContent);
  copies("copy-dimensions", () => asSpreadsheet(dimensionsOf(state.selected)));
  copies("copy-toml", () => asToml(state.selected));
  on("select", showDetails);
}
