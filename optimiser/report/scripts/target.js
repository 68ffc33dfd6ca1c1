// What the linkage is to follow. Each kind has a file of its own, which adds to TARGETS a function that gives:
//
//   words           for the page's [data-words] elements, and for the readout and for titles
//   key             the stage's key: class, words and, if it is not a plain stroke, shape
//   charts, rates   the charts beside the stage and under it: name in TRACES, title, unit and height in print
//   abscissa        what they are drawn against, unless they cover a crank's whole turn
//   rate(pose)      the velocity and the acceleration of what it guides, per radian, each as a list of components
//   speed(velocity) for the chart of speed, if it has one
//   showsTracer     whether the tracer means anything
//   seen(), room    the user's points that the stage must hold, and the pixels round them that its labels need
//   scenery(view)   what is drawn `under` the links and `over` them, and how to `move` any of that
//   readout(pose), dimensions(design)
//   listing         if it has a list of targets: their `headings`, the `cells` of one, and a `note`

const TARGETS = {};
const goal = report.goal;
let target;

// A linkage that is held has its stroke too, and what it could do beyond that is of no account.
const STROKE_ONLY = report.held && report.drive !== "crank";

const TRANSMISSION = ["transmission", "Transmission", "°"];
const DRIVE = Symbol("the chart of what drives the design, if it has a load");
const SPEED = ["speed", "Speed", `${report.unit} per degree`];
const ratesOf = (unit, over) => [
  ["velocity", "Velocity", `${unit}${over}`, 120],
  ["acceleration", "Acceleration", `${unit}${over}²`, 120],
];

/** The user's coordinates of a point of a pose, and back. */
const placed = (point) => add(point, state.mechanism.origin);
const local = (point) => sub(point, state.mechanism.origin);

/** Whether a point is worth showing: a tracer that guides nothing, joins nothing and ends no bar is not. */
const matters = (point) => target.showsTracer || point !== state.mechanism.topology.spare;

const traced = (kind, poses, place) =>
  svg("path", { class: kind, d: pathThrough(poses.map((pose) => place(pose.tracer))) });

/** What every kind that guides the tracer has in common. */
const GUIDING = {
  showsTracer: true,
  room: 32,
  rate: (pose) => state.mechanism.rates(pose).map((rate) => div(rate, state.mechanism.direction)),
  readout: (pose) =>
    `tracer (${placed(pose.tracer)
      .map((value) => toStep(value, verified("size") / 1000))
      .join(", ")})`,
};

function keyEntry([kind, words, d = "M0 6H22", color]) {
  const mark = svg("path", { class: kind, d, color });
  return html("span", {}, svg("svg", { viewBox: "0 0 22 12", "aria-hidden": true }, mark), words);
}

function startTarget() {
  target = TARGETS[goal.kind]();
  for (const element of document.querySelectorAll("[data-words]")) element.append(target.words[element.dataset.words]);
  byId("stage").setAttribute("aria-label", target.words.stage);
  const words = ({ index, name, turns }) => (!index ? "fixed slot" : turns ? name : `${name}, which stays level`);
  const regions = [...byId("stage-key").children];
  on("select", () => {
    const drawn = state.mechanism.topology.bodies.filter(({ index, slots }) => index || slots.length);
    const bodies = drawn.map((body) => ["link", words(body), "M3 6H19", body.colour]);
    const entries = [...target.key.filter(Boolean), ...bodies, ...strutsOf(state.selected).map(strutKey)];
    byId("stage-key").replaceChildren(...entries.map(keyEntry), ...regions);
  });
  byId("range").hidden = STROKE_ONLY || (goal.wholeTurn && report.drive === "crank");
}
