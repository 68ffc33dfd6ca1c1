// The address holds the selection and the filters, as in #design=12&stroke.min=80, so that they outlast a reload.

const filterKeys = (measure) => [`${measure.name}.min`, `${measure.name}.max`];

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const number = (key) => parseFloat(given.get(key));
  tell("bounds", (measure) => filterKeys(measure).map(number));
  applyFilters();
  select(designWithId(number("design")) ?? state.selected ?? designWithId(report.first));
}

function writeAddress() {
  const bounds = [...state.filters].flatMap(([measure, ends]) => filterKeys(measure).map((key, end) => [key, ends[end]]));
  const set = [["design", state.selected.id], ...bounds].filter(([, value]) => Number.isFinite(value));
  history.replaceState(null, "", `#${new URLSearchParams(set)}`);
}

function startAddress() {
  readAddress();
  addEventListener("hashchange", readAddress);
  // A notebook's frame has no address of its own to change.
  if (window !== top) return;
  // Browsers refuse changes of address as rapid as a held arrow key would make.
  let timer;
  on("select filter", () => {
    clearTimeout(timer);
    timer = setTimeout(writeAddress, 300);
  });
}
