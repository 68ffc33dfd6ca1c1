// Start the views that this page has, and keep them in step with the window, the address and the printer.

function designInAddress() {
  const match = /^#design=(-?\d+)$/.exec(location.hash);
  return match && designWithId(Number(match[1]));
}

let addressTimer;

/** Browsers refuse changes of address as rapid as a held arrow key would make. */
function writeAddressSoon() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", `#design=${state.selected.id}`), 300);
}

function setPrinting(wanted) {
  printing = wanted;
  if (printing) tell("print");
  tell("resize");
}

function start() {
  startTarget();
  if (byId("front")) {
    startFront();
    startTable();
  }
  if (byId("main-filters")) startFilters();
  startStage();
  startTraces();
  startDetails();
  if (target.listing) startListing();
  startPlayer();
  select(designInAddress() || designWithId(report.first));

  for (const button of document.querySelectorAll("[data-shows]")) {
    button.addEventListener("click", () => select(designWithId(Number(button.dataset.shows))));
  }
  addEventListener("hashchange", () => select(designInAddress()));
  // A notebook's frame has no address of its own to change.
  if (window === top) on("select", writeAddressSoon);

  const resizing = new ResizeObserver(() => tell("resize"));
  resizing.observe(byId("stage"));
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  matchMedia("print").addEventListener("change", (event) => setPrinting(event.matches));
}

if (designs.length) start();
