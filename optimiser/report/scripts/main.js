// Start the views that this page has, and keep them in step with the window, the address and the printer.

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
  startAddress();

  for (const button of document.querySelectorAll("[data-shows]")) {
    button.addEventListener("click", () => select(designWithId(Number(button.dataset.shows))));
  }

  const resizing = new ResizeObserver(() => tell("resize"));
  resizing.observe(byId("stage"));
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  matchMedia("print").addEventListener("change", (event) => setPrinting(event.matches));
}

if (designs.length) start();
