// The sortable table. It holds one page of rows at a time, so that thousands of designs cost nothing.

const PAGE_ROWS = 20;

function startTable() {
  const body = byId("rows");
  const words = (name) => ({ heading: name, key: (design) => design[name], text: (design) => design[name] });
  const figures = (measure) => ({
    heading: measure.name,
    unit: measure.unit,
    title: measure.meaning,
    numeric: true,
    key: (design) => design.values[measure.index],
    text: (design) => figure(design.values[measure.index], 4, true),
  });
  const columns = [
    { heading: "design", key: (design) => ({ recommended: -Infinity, existing: Infinity })[design.role] ?? design.id },
    ...report.objectives.map(measureNamed).map(figures),
    ...measures.filter((measure) => !measure.objective).map(figures),
    words("type"),
    words("family"),
  ];
  let [sortedBy, sense, page, ordered] = [columns[0], 1, 0, []];

  const headings = columns.map((column) => {
    const click = () => {
      [sortedBy, sense] = [column, column === sortedBy ? -sense : 1];
      sort();
    };
    const button = html("button", { type: "button", title: column.title, click }, column.heading);
    const unit = html("small", {}, column.unit ?? "");
    return html("th", { scope: "col", class: column.numeric ? "number" : null }, button, unit);
  });
  byId("headings").append(...headings);

  function sort() {
    const compare = (a, b) => (a < b ? -sense : a > b ? sense : Number.isNaN(a) - Number.isNaN(b));
    ordered = [...state.kept].sort((a, b) => compare(sortedBy.key(a), sortedBy.key(b)));
    const order = sense > 0 ? "ascending" : "descending";
    headings.forEach((cell, index) => setAttributes(cell, { "aria-sort": columns[index] === sortedBy ? order : null }));
    turnTo(0);
  }

  // The linkage is then too far up the page to be seen changing.
  const inOneColumn = () => getComputedStyle(body.closest(".explorer")).display === "contents";

  function row(design, takesFocus) {
    const badge = design.role === "front" ? null : html("span", { class: `badge ${design.role}` }, design.role);
    const warning = failsAsBuilt(design) ? html("small", { class: "warning" }, " misses as built") : null;
    const kind = ({ numeric, heading }) => (numeric ? `number${fails(design, heading) ? " warning" : ""}` : null);
    const cells = columns.slice(1).map((column) => html("td", { class: kind(column) }, column.text(design)));
    const attributes = {
      "data-id": design.id,
      "aria-current": design === state.selected ? "true" : null,
      tabindex: takesFocus ? 0 : -1,
      click: () => {
        select(design);
        if (inOneColumn()) byId("design").scrollIntoView();
      },
    };
    return html(
      "tr",
      attributes,
      html("th", { scope: "row" }, design.role === "existing" ? null : `${design.id} `, badge, warning),
      cells,
    );
  }

  function turnTo(wanted) {
    const last = Math.max(Math.ceil(ordered.length / PAGE_ROWS) - 1, 0);
    page = clamp(wanted, 0, last);
    const shown = ordered.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);
    const current = shown.includes(state.selected) ? state.selected : shown[0];
    const hadFocus = body.contains(document.activeElement);
    body.replaceChildren(...shown.map((design) => row(design, design === current)));
    if (hadFocus) body.querySelector("[tabindex='0']")?.focus();
    const range = `Rows ${page * PAGE_ROWS + 1}–${page * PAGE_ROWS + shown.length} of ${ordered.length}`;
    byId("page").textContent = shown.length ? range : "No design passes the filters.";
    byId("pager").hidden = last === 0 && shown.length > 0;
    // A disabled button would drop the keyboard's focus.
    byId("earlier").setAttribute("aria-disabled", page === 0);
    byId("later").setAttribute("aria-disabled", page === last);
  }

  const focused = () => designWithId(Number(document.activeElement.dataset.id));
  const move = (steps) => () => select(ordered[clamp(ordered.indexOf(focused()) + steps, 0, ordered.length - 1)]);
  onKeys(body, {
    Enter: move(0),
    " ": move(0),
    ArrowUp: move(-1),
    ArrowDown: move(1),
    PageUp: move(-PAGE_ROWS),
    PageDown: move(PAGE_ROWS),
    Home: move(-Infinity),
    End: move(Infinity),
  });
  byId("earlier").addEventListener("click", () => turnTo(page - 1));
  byId("later").addEventListener("click", () => turnTo(page + 1));
  sort();
  on("filter", sort);
  on("select", () => {
    const index = ordered.indexOf(state.selected);
    turnTo(index < 0 ? page : Math.floor(index / PAGE_ROWS));
  });
}
