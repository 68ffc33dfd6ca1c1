// Points are complex numbers, as [x, y].

const TAU = 2 * Math.PI;
const DEGREE = Math.PI / 180;

const add = (u, v) => [u[0] + v[0], u[1] + v[1]];
const sub = (u, v) => [u[0] - v[0], u[1] - v[1]];
const times = (u, factor) => [u[0] * factor, u[1] * factor];
const dot = (u, v) => u[0] * v[0] + u[1] * v[1];
const cross = (u, v) => u[0] * v[1] - u[1] * v[0];
const mul = (u, v) => [u[0] * v[0] - u[1] * v[1], u[0] * v[1] + u[1] * v[0]];
const div = (u, v) => times([dot(v, u), cross(v, u)], 1 / dot(v, v));
const norm = (u) => Math.hypot(u[0], u[1]);
const toUnit = (u) => times(u, 1 / (norm(u) || 1));
const middleOf = (points) => times(points.reduce(add), 1 / points.length);
const angleOf = (u) => Math.atan2(u[1], u[0]);
const polar = (angle) => [Math.cos(angle), Math.sin(angle)];
const leftOf = (u) => [-u[1], u[0]];

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The place between `tail` and `head` that is nearest to a point. */
function footOn(tail, head, point) {
  const side = sub(head, tail);
  return add(tail, times(side, clamp(dot(sub(point, tail), side) / dot(side, side) || 0, 0, 1)));
}

const evenSteps = (count) => Array.from({ length: count + 1 }, (_, index) => index / count);

/** The least and greatest of the finite values; [Infinity, -Infinity] if there are none. */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}
