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
  const { start, coupler, tracerOnCoupler } = state.mechanism;
  // The verified figures are on their grid to the last digit, unless a pipeline's own measure has taken the name.
  const [along, across] = times(tracerOnCoupler, coupler).map((computed, axis) => {
    const { builtIn, index } = measureNamed(["along", "across"][axis]);
    return builtIn ? design.values[index] : computed;
  });
  const [ground, input] = [start.groundB, start.pinA].map((joint) => sub(joint, start.groundA));
  const lengths = measures.filter((measure) => measure.isLength);
  const { angles = [], points = [] } = target.dimensions(design);
  const matters = ([name]) => target.showsTracer || !/^(tracer|arm_)/.test(name);
  return {
    lengths: [
      ...lengths.map(({ name, index, meaning }) => [name, design.values[index], meaning]),
      ["tracer_along", along, "from pin_a towards pin_b"],
      ["tracer_across", across, "to the left of the line from pin_a to pin_b"],
      ...addedLengths(design),
    ].filter(matters),
    angles: [
      ["ground_angle", angleOf(ground) / DEGREE, "from the x axis to the ground link, ground_a to ground_b"],
      ["input_angle", angleOf(div(input, ground)) / DEGREE, `from the ground link, ${target.words.start}`],
      ["input_turn", design.inputTurn, target.words.turn],
      ...angles,
    ],
    points: [
      ...POINT_NAMES.map((name, index) => [name, design.points[index]]),
      ...Object.entries(design.added),
      ...points,
    ].filter(matters),
  };
}

/** The sides that the four-bar lacks. A bar has the name of its body. */
function addedLengths(design) {
  const at = state.mechanism.points(state.mechanism.start);
  return report.bodies.flatMap(({ name, points }) =>
    sidesOf(points)
      .filter((ends) => ends.some((end) => end in design.added))
      .map(([tail, head]) => {
        const side = `${tail} to ${head}`;
        const length = Number(norm(sub(at[head], at[tail])).toPrecision(13)); // or 49.95 might read 49.949…
        return [points.length > 2 ? side : name, length, side];
      }),
  );
}

function asSpreadsheet({ lengths, angles, points }) {
  const coordinates = points.flatMap(([name, [x, y]]) => [
    [`${name}_x`, x],
    [`${name}_y`, y],
  ]);
  const lines = (rows, unit) => rows.map(([name, value]) => `${name}\t${value}\t${unit}\n`);
  return [...lines(lengths, report.unit), ...lines(angles, "deg"), ...lines(coordinates, report.unit)].join("");
}

function showMeasures(design) {
  const isDimension = ({ name, isLength, builtIn }) => isLength || (builtIn && ["along", "across"].includes(name));
  const shown = measures.filter((measure) => !isDimension(measure) || design.missed.includes(measure.name));
  const rows = shown.map((measure) => {
    const missed = fails(design, measure.name);
    const verdict = measure.target ? `${measure.target}: missed` : "misses the limit";
    return html(
      "tr",
      { class: missed ? "missed" : null, "data-name": measure.name },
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
  announce(`${nameOf(design)}: ${design.summary}. ${byId("design-misses").textContent}`);
}

function startDetails() {
  const copies = (id, text) => byId(id).addEventListener("click", () => copy(text(), byId(id)));
  copies("copy-command", () => byId("command").textContent);
  copies("copy-dimensions", () => asSpreadsheet(dimensionsOf(state.selected)));
  copies("copy-toml", () => state.selected.file.map((index) => report.pieces[index]).join(""));
  on("select", showDetails);
  on("select filter", () => (byId("design-filtered").hidden = state.kept.has(state.selected)));
}
