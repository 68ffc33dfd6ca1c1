// Building elements, and writing figures. Text only ever enters the page as text nodes and attribute values.

const byId = (id) => document.getElementById(id);

function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value === null || value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, value);
  }
  return element;
}

function filled(element, attributes, children) {
  element.append(...children.flat().filter((child) => child !== null));
  return setAttributes(element, attributes);
}

/** A new element. An attribute whose value is a function is an event listener. */
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const SVG = document.querySelector("svg").namespaceURI;
const svg = (tag, attributes = {}, ...children) => filled(document.createElementNS(SVG, tag), attributes, children);

const pathThrough = (points) => `M${points.map(([x, y]) => `${x.toFixed(2)} ${y.toFixed(2)}`).join("L")}`;
const translate = ([x, y]) => `translate(${x} ${y})`;

/** To `digits` significant digits, as the command prints them. `padded` keeps trailing zeros, for columns. */
function figure(value, digits = 4, padded = false) {
  if (Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  const size = Math.abs(value);
  if (size >= 10 ** digits - 0.5 && size < 1e9) return value.toFixed(0);
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && size < 1e9);
  if (plain) return padded ? value.toPrecision(digits) : String(rounded);
  return rounded.toExponential(padded ? digits - 1 : undefined).replace("e+", "e");
}

/** With the decimals that tell apart values `step` apart. */
function toStep(value, step) {
  const text = value.toFixed(clamp(Math.ceil(-Math.log10(step) - 1e-9), 0, 20));
  return Number(text) === 0 ? text.replace("-", "") : text;
}

const withUnit = (text, unit) => (unit === "" || unit === "°" ? text + unit : `${text}\u00a0${unit}`);
const quantity = (design, measure) => withUnit(figure(design.values[measure.index]), measure.unit);

function announce(message) {
  byId("status").textContent = message;
}

async function copy(text, button) {
  let copied = true;
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Notebooks and plain HTTP withhold the clipboard, but still allow copying a selection.
    const holder = document.body.appendChild(html("textarea", { class: "unseen" }, text));
    holder.select();
    copied = document.execCommand("copy");
    holder.remove();
    button.focus();
  }
  button.dataset.note = copied ? "Copied" : "Select it and copy by hand";
  announce(button.dataset.note);
  setTimeout(() => delete button.dataset.note, 1200);
}
