// A pair of sliders, and a pair of boxes to type in, for each measure that varies.

const SLIDER_STEPS = 100;

function filterRow(measure, scale) {
  // Enough digits to tell one step of a slider from the next.
  const largest = Math.max(Math.abs(scale.low), Math.abs(scale.high));
  const spread = (scale.high - scale.low) / largest;
  const digits = clamp(Math.ceil(2.3 - Math.log10(spread)), 3, 10);
  const bounds = [-Infinity, Infinity];
  const track = html("div", { class: "track" });

  function show() {
    ends.forEach(({ slider, box }, end) => {
      const set = Number.isFinite(bounds[end]);
      const share = set ? clamp(scale.share(bounds[end]), 0, 1) : end;
      slider.value = share * SLIDER_STEPS;
      slider.setAttribute("aria-valuetext", set ? withUnit(String(bounds[end]), measure.unit) : "no limit");
      if (document.activeElement !== box) box.value = set ? figure(bounds[end], 15) : "";
      track.style.setProperty(end ? "--to" : "--from", share);
    });
    row.classList.toggle("set", bounds.some(Number.isFinite));
    // Where the two thumbs meet, the one that can still move must be on top.
    ends[0].slider.style.zIndex = ends[0].slider.valueAsNumber > SLIDER_STEPS / 2 ? 2 : 0;
  }

  /** What is not a number is no bound. */
  function setBounds(wanted) {
    wanted.forEach((value, end) => (bounds[end] = Number.isFinite(value) ? value : end ? Infinity : -Infinity));
    if (bounds.some(Number.isFinite)) state.filters.set(measure, bounds);
    else state.filters.delete(measure);
    show();
  }

  function setBound(end, value) {
    setBounds(end ? [bounds[0], value] : [value, bounds[1]]);
    applyFilters();
  }

  const ends = ["least", "greatest"].map((word, end) => {
    const label = `${word} ${measure.heading}`;
    const slider = html("input", { type: "range", min: 0, max: SLIDER_STEPS, "aria-label": label });
    // Typed in, it must keep the design at that end: so it is as the table shows it, or else rounded outwards.
    const [extreme, step] = [scale.value(end), 10 ** (Math.floor(Math.log10(largest)) + 1 - digits)];
    const placeholder = digits > 4 ? toStep((end ? Math.ceil : Math.floor)(extreme / step) * step, step) : figure(extreme);
    const box = html("input", { type: "number", step: "any", placeholder, "aria-label": `${label}, typed` });
    slider.addEventListener("input", () => {
      const share = (end ? Math.max : Math.min)(...ends.map((each) => each.slider.valueAsNumber)) / SLIDER_STEPS;
      setBound(end, share === end ? NaN : Number(scale.value(share).toPrecision(digits)));
    });
    box.addEventListener("input", () => setBound(end, box.valueAsNumber));
    return { slider, box };
  });
  track.append(...ends.map(({ slider }) => slider));
  on("bounds", ({ detail: boundsOf }) => {
    setBounds(boundsOf(measure));
    if (state.filters.has(measure)) row.closest("details")?.setAttribute("open", "");
  });
  const row = html("div", { class: "filter" }, html("span", {}, measure.heading), ends[0].box, track, ends[1].box);
  show();
  return row;
}

function startFilters() {
  const found = designs.filter((design) => design.role !== "existing");
  for (const measure of measures) {
    const [low, high] = extent(valuesOf(measure, found));
    if (!(high - low > 1e-6 * Math.abs(high))) continue;
    const row = filterRow(measure, new Scale(low, high, measure.logarithmic && low > 0));
    byId(measure.objective ? "main-filters" : "other-filters").append(row);
  }
  byId("other-filters").parentElement.hidden = !byId("other-filters").childElementCount;

  function count() {
    const kept = found.filter((design) => state.kept.has(design)).length;
    byId("count").textContent = `${kept} of ${found.length} shown`;
    byId("clear").disabled = state.filters.size === 0;
  }
  byId("clear").addEventListener("click", () => {
    tell("bounds", () => [NaN, NaN]);
    applyFilters();
  });
  on("filter", count);
}
