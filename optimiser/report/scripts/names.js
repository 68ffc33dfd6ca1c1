// The joints' names. Each keeps one place beside its joint, so that it does not jump about as the links move.

const NAME_WAYS = evenSteps(12).slice(1).map((share) => polar(TAU * share));
const NAME_GAPS = [10, 20, 32]; // pixels from the joint

/** Points a few pixels apart along a bar, or across a text with its middle `at`. */
const dotsAlong = (tail, head) =>
  evenSteps(Math.ceil(norm(sub(head, tail)) / 5) + 1).map((share) => add(tail, times(sub(head, tail), share)));
const halfSize = (text) => [(text.length * CHARACTER_WIDTH) / 2, 6];
const dotsOfText = (text, at) =>
  [-5, 0, 5].flatMap((y) => dotsAlong(...[-1, 1].map((side) => add(at, [side * halfSize(text)[0], y]))));

/**
 * Each joint's name, set where it covers least. Each of the `scenes` has the joints `at` their pixels, and the
 * `dots` of what is drawn. The first counts most, as it is the one that is printed.
 */
function jointNames(names, scenes, { left, right, top, bottom }) {
  return names.map((name, own) => {
    const [wide, tall] = add(halfSize(name), [3, 3]);
    const covered = ({ at, dots }, offset) => {
      const [x, y] = add(at[own], offset);
      const cut = x - wide < left || x + wide > right || y - tall < top || y + tall > bottom;
      const apart = ([u, v]) => Math.hypot(Math.max(Math.abs(u - x) - wide, 0), Math.max(Math.abs(v - y) - tall, 0));
      const misleads = Object.values(at).some((joint) => apart(joint) < apart(at[own]));
      return (cut ? 30 : 0) + (misleads ? 6 : 0) + dots.filter(([u, v]) => Math.abs(u - x) < wide && Math.abs(v - y) < tall).length;
    };
    const choices = NAME_GAPS.flatMap((gap) =>
      NAME_WAYS.map(([x, y]) => {
        const offset = [x * gap + clamp(2 * x, -1, 1) * (wide - 3), y * (gap + tall - 3)];
        const cost = scenes.reduce((sum, scene, index) => sum + covered(scene, offset) * (index ? 1 : 12), 2 * gap);
        return { offset, cost, leader: [5, gap - 1].map((reach) => times([x, y], reach)) };
      }),
    );
    const { offset, leader } = choices.reduce((best, each) => (each.cost < best.cost ? each : best));
    const text = svg("text", { class: "note", x: offset[0], y: offset[1] + 4 }, name);
    for (const { at, dots } of scenes) dots.push(...dotsOfText(name, add(at[own], offset)));
    return svg("g", { class: "joint-name" }, svg("path", { d: pathThrough(leader) }), text);
  });
}
