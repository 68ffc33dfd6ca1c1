// What a path, poses and a function share. A design's `met` has a row for each target, or for the worst of each run of
// them: its index, the input's turn and the verified errors.

const FEW = 24; // targets that can each have a number, or a frame, without hiding the rest

/** `first` and `last` name the two ends of the working part, and `spoilt` what rounding would harm. */
const goalWords = (first, last, spoilt) => ({
  stroke: "Working part only",
  cycle: "Whole motion",
  on: goal.wholeTurn ? "" : "in the working part",
  off: "outside the working part",
  shaded: "working part",
  motion: report.drive === "crank" ? "the whole turn" : "the working part",
  start: `at ${first}`,
  turn: goal.closed ? "once round" : `from ${first} to ${last}`,
  spoilt,
});

/** The indices of up to `most` targets, evenly spread, with the first and the last. */
const someTargets = (most) => [...new Set(evenSteps(most - 1).map((share) => Math.round(share * (goal.count - 1))))];

/** A path whose round caps draw a dot at each point, as thousands of elements would be slow. */
const spotsAt = (points) => points.map((point) => `${pathThrough([point])}Z`).join("");
const spotClass = (count) => (count > 2 * FEW ? "spots many" : "spots");

/** Each label is its place and its text. One that would cover an earlier one is left out. */
function labelsApart(labels) {
  const kept = [];
  for (const [at, text] of labels) {
    const covers = ([[x, y], other]) =>
      Math.abs(at[1] - y) < 12 && Math.abs(at[0] - x) < (CHARACTER_WIDTH * (text.length + other.length + 2)) / 2;
    if (!kept.some(covers)) kept.push([at, text]);
  }
  return kept.map(([[x, y], text]) => svg("text", { class: "note wanted-name", x, y: y + 4 }, text));
}

/** A stem and a dot for the error that is in a `column` of each row. */
function errorsAtTargets(name, sign, column, where) {
  const points = state.selected.met.map((row) => [target.abscissa.of({ turn: row[1] * DEGREE }), row[column]]);
  const stems = (place) => points.map(([x, y]) => pathThrough([place([x, 0]), place([x, y])])).join("");
  const marks = [
    ["error", stems],
    [`error ${spotClass(points.length)}`, (place) => spotsAt(points.map(place))],
  ];
  return { ...errorChart(name, sign, where), marks };
}

/** Where the deviation is taken at the targets alone, the error between them goes beside it. */
function errorsAtSome(targets, name, sign) {
  const chart = errorsAtTargets(name, sign, 2, `at the ${targets} `);
  const between = measureNamed("excursion")?.builtIn ? `; between them ${sign}${figure(verified("excursion"))}` : "";
  return { ...chart, summary: chart.summary + between };
}

function startListing() {
  const { headings, cells, note } = target.listing;
  byId("met-headings").append(...headings.map((text) => html("th", { scope: "col", class: "number" }, text)));
  const row = (met) => html("tr", {}, [met[0] + 1, ...cells(met)].map((text) => html("td", { class: "number" }, text)));
  on("select", () => {
    const { met, settings } = state.selected;
    byId("setting").textContent = note?.(settings) ?? "";
    byId("met-name").textContent =
      met.length === goal.count
        ? `At each ${headings[0]}`
        : `At ${met.length} of the ${goal.count} ${headings[0]}s: the worst of each run, as in the chart`;
    byId("met").replaceChildren(...met.map(row));
  });
}
