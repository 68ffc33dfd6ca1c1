// The data, and what the reader has chosen. Each view listens for the changes that concern it.

const report = JSON.parse(byId("data").textContent);
const measures = report.measures.map((measure, index) => ({ ...measure, index }));
const measureNamed = (name) => measures.find((measure) => measure.name === name);
// JSON has no infinity, so figures that are not finite arrive as words.
const designs = report.designs.map((design) => ({ ...design, values: design.values.map(Number) }));
const designWithId = (id) => designs.find((design) => design.id === id);
const valuesOf = (measure, some = designs) => some.map((design) => design.values[measure.index]);
const nameOf = (design) => (design.role === "existing" ? "Existing linkage" : `Design ${design.id}`);
const failsAsBuilt = (design) => Object.keys(design.missedAsBuilt).length > 0;
const fails = (design, name) => design.missed.includes(name) || Object.hasOwn(design.missedAsBuilt, name);

const state = {
  selected: null,
  /** By measure: the least and greatest value to keep. */
  filters: new Map(),
  kept: new Set(designs),
};

const changes = new EventTarget();
const on = (names, listener) => names.split(" ").forEach((name) => changes.addEventListener(name, listener));
const tell = (name, detail) => changes.dispatchEvent(new CustomEvent(name, { detail }));

function select(design) {
  if (!design || design === state.selected) return;
  state.selected = design;
  state.mechanism = new Mechanism(design);
  state.cycle = cycleOf(state.mechanism);
  tell("select");
}

function applyFilters() {
  // A design whose figure is shown as the bound itself passes, whichever way that figure was rounded.
  const within = (value, [low, high]) =>
    (value >= low && value <= high) || (Number.isFinite(value) && [low, high].includes(Number(figure(value))));
  const passes = (design) => [...state.filters].every(([{ index }, bounds]) => within(design.values[index], bounds));
  // The existing linkage is the yardstick, so it always stays.
  state.kept = new Set(designs.filter((design) => design.role === "existing" || passes(design)));
  tell("filter");
}

/** Select the design `steps` along `ordered` from the selected one, stopping at the ends. */
function stepThrough(ordered, steps) {
  const index = ordered.indexOf(state.selected);
  select(ordered[clamp(index < 0 && Number.isFinite(steps) ? 0 : index + steps, 0, ordered.length - 1)]);
}

/** Run the action for a key, if there is one, in place of the browser's own. */
function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[event.key]();
  });
}
