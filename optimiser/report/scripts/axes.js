// Scales, ticks and the frame that every chart shares. Charts are drawn in pixels, whatever the user's coordinates.

const CHARACTER_WIDTH = 6.6;
let printing = false;

class Scale {
  /** `step` fixes the distance between ticks. */
  constructor(low, high, logarithmic = false, step = null) {
    Object.assign(this, { low, high, logarithmic, step });
  }

  /** A scale that holds `values` with a `margin` at each end. A spread that is only rounding is not magnified. */
  static around(values, margin, logarithmic = false) {
    let [low, high] = extent(logarithmic ? values.filter((value) => value > 0) : values);
    if (low > high) return new Scale(0, 1);
    if (high - low <= 1e-6 * Math.abs(high)) {
      const room = Math.abs(high) / 20 || 1;
      [low, high] = [low - room, high + room];
    }
    const tight = new Scale(low, high, logarithmic);
    return new Scale(tight.value(-margin), tight.value(1 + margin), logarithmic);
  }

  /** From 0 at the low end to 1 at the high end. A log scale puts zero at its low end. */
  share(value) {
    if (!this.logarithmic) return (value - this.low) / (this.high - this.low);
    return value <= 0 ? 0 : Math.log(value / this.low) / Math.log(this.high / this.low);
  }

  value(share) {
    return this.logarithmic ? this.low * (this.high / this.low) ** share : this.low + share * (this.high - this.low);
  }

  /** At most about `count` round values, each with its label. */
  ticks(count) {
    const ticks = this.logarithmic && this.high > 8 * this.low ? this.decadeTicks(count) : this.evenTicks(count);
    return ticks.length < 2 && count < 10 ? this.ticks(count + 1) : ticks;
  }

  evenTicks(count) {
    const rough = (this.high - this.low) / count;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const step = this.step ?? decade * [1, 2, 5, 10].find((factor) => factor * decade >= 0.8 * rough);
    const first = Math.ceil(this.low / step - 1e-9);
    const tiny = Math.max(Math.abs(this.low), Math.abs(this.high)) < 1e-3;
    return Array.from({ length: Math.floor(this.high / step + 1e-9) - first + 1 }, (_, index) => {
      const value = (first + index) * step;
      const small = value === 0 ? "0" : Number(value.toPrecision(12)).toExponential();
      return { value, label: tiny ? small : toStep(value, step) };
    });
  }

  decadeTicks(count) {
    const decades = Math.log10(this.high / this.low);
    const factors = decades * 3 <= count + 2 || decades < 1.5 ? [1, 2, 5] : [1];
    const values = [];
    for (let power = Math.floor(Math.log10(this.low)); 10 ** power <= this.high; power += Math.ceil(decades / count)) {
      values.push(...factors.map((factor) => Number(`${factor}e${power}`)));
    }
    return values.filter((v) => v >= this.low && v <= this.high).map((value) => ({ value, label: figure(value) }));
  }
}

/** Width and height in pixels. A printed page cannot be measured, so each chart states its size there. */
function sizeOf(chart) {
  if (printing) return chart.dataset.printSize.split(" ").map(Number);
  const { width, height } = chart.getBoundingClientRect();
  return [Math.max(width, 160), Math.max(height, 80)];
}

const labelWidth = (ticks) => CHARACTER_WIDTH * Math.max(1, ...ticks.map((tick) => tick.label.length));
const upTicks = (scale, height) => scale.ticks(clamp(height / 48, 3, 8));

/**
 * Clear `chart` and draw its grid and labels. Returns `place`, from values to pixels; `area`, an element that clips
 * to the plot; and that area's edges. `left` is the least margin there, so that charts can line up.
 */
function drawAxes(chart, across, up, { acrossTitle, upTitle = null, left = 0 }) {
  const [width, height] = sizeOf(chart);
  const box = { top: 6, bottom: height - 36, right: width - 8 };
  const rows = upTicks(up, box.bottom - box.top);
  box.left = Math.max(left, labelWidth(rows) + (upTitle ? 28 : 10));
  const [wide, tall] = [box.right - box.left, box.bottom - box.top];
  const columns = across.ticks(clamp(wide / Math.max(64, labelWidth(across.ticks(6)) * 1.25 + 16), 2, 10));
  const place = ([x, y]) => [box.left + across.share(x) * wide, box.bottom - up.share(y) * tall];

  const frame = svg("g", { class: "frame" });
  for (const { value, label } of columns) {
    const x = box.left + across.share(value) * wide;
    frame.append(svg("line", { x1: x, x2: x, y1: box.top, y2: box.bottom }));
    const inside = Math.min(x, width - (label.length * CHARACTER_WIDTH) / 2);
    frame.append(svg("text", { x: inside, y: box.bottom + 15, "text-anchor": "middle" }, label));
  }
  for (const { value, label } of rows) {
    const y = box.bottom - up.share(value) * tall;
    frame.append(svg("line", { x1: box.left, x2: box.right, y1: y, y2: y }));
    frame.append(svg("text", { x: box.left - 6, y: y + 4, "text-anchor": "end" }, label));
  }
  frame.append(svg("path", { d: `M${box.left} ${box.top}V${box.bottom}H${box.right}` }));
  const middle = Math.min(box.left + wide / 2, width - (acrossTitle.length * CHARACTER_WIDTH) / 2);
  frame.append(svg("text", { class: "title", x: middle, y: height - 4 }, acrossTitle));
  if (upTitle) {
    frame.append(
      svg("text", { class: "title", transform: `translate(12 ${box.top + tall / 2}) rotate(-90)` }, upTitle),
    );
  }
  const viewBox = `${box.left} ${box.top} ${wide} ${tall}`;
  const area = svg("svg", { x: box.left, y: box.top, width: wide, height: tall, viewBox });
  setAttributes(chart, { viewBox: `0 0 ${width} ${height}` }).replaceChildren(frame, area);
  return { place, area, ...box };
}

/** Axes on which a length is the same in x and y, which hold all the `points` with `room` pixels to spare. */
function drawEqualAxes(chart, points, unit, room) {
  const [width, height] = sizeOf(chart);
  const [[x0, x1], [y0, y1]] = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const fit = (left) => {
    const [wide, tall] = [width - 8 - left, height - 42];
    const perPixel = Math.max((x1 - x0) / Math.max(wide - 2 * room, 40), (y1 - y0) / Math.max(tall - 2 * room, 40));
    const centred = (middle, pixels) => new Scale(middle - (perPixel * pixels) / 2, middle + (perPixel * pixels) / 2);
    return [centred((x0 + x1) / 2, wide), centred((y0 + y1) / 2, tall)];
  };
  // The margin sets the scale, whose labels set the margin. It must be settled here, or x alone would shrink.
  let left = 40;
  while (labelWidth(upTicks(fit(left)[1], height - 42)) + 28 > left) left += CHARACTER_WIDTH;
  return drawAxes(chart, ...fit(left), { acrossTitle: `x (${unit})`, upTitle: `y (${unit})`, left });
}
