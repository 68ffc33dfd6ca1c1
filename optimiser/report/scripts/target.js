// What the linkage is to follow. Each kind has a file of its own, which adds to TARGETS a function that gives:
//
//   words           for the page's [data-words] elements, and for the readout and for titles
//   key             the stage's key: class, words and, if it is not a plain stroke, shape
//   charts, rates   the charts beside the stage and under it: name in TRACES, title, unit and height in print
//   abscissa        what they are drawn against, unless they cover a crank's whole turn
//   velocity, acceleration   of what it guides, per radian of input, as a list of components
//   speed(velocity) for the chart of speed, if it has one
//   showsTracer     whether the tracer means anything
//   seen(), room    the user's points that the stage must hold, and the pixels round them that its labels need
//   scenery(view)   what is drawn `under` the links and `over` them, and how to `move` any of that
//   readout(pose), dimensions(design)
//   listing         if it has a list of targets: their `headings`, the `cells` of one, and a `note`

const TARGETS = {};
const goal = report.goal;
let target;

const TRANSMISSION = ["transmission", "Transmission", report.drive === "tracer" ? "°; dashed at pin_a" : "°"];
const TORQUE = report.force && report.drive !== "tracer" && ["torque", "Static torque", measureNamed("torque").unit];
const SPEED = ["speed", "Speed", `${report.unit} per degree`];
const ratesOf = (unit, over) => [
  ["velocity", "Velocity", `${unit}${over}`, 120],
  ["acceleration", "Acceleration", `${unit}${over}²`, 120],
];

/** The user's coordinates of a point of a pose, and back. */
const placed = (point) => add(point, state.mechanism.origin);
const local = (point) => sub(point, state.mechanism.origin);

const traced = (kind, poses, place, joint = "tracer") =>
  svg("path", { class: kind, d: pathThrough(poses.map((pose) => place(pose[joint]))) });

/** What every kind that guides the tracer has in common. */
const GUIDING = {
  showsTracer: true,
  room: 32,
  acceleration: (pose) => div(state.mechanism.acceleration(pose), state.mechanism.direction),
  velocity: (pose) => div(state.mechanism.velocity(pose), state.mechanism.direction),
  readout: (pose) =>
    `tracer (${placed(pose.tracer)
      .map((value) => toStep(value, state.mechanism.coupler / 1000))
      .join(", ")})`,
};

function startTarget() {
  target = TARGETS[goal.kind]();
  for (const element of document.querySelectorAll("[data-words]")) element.append(target.words[element.dataset.words]);
  byId("stage").setAttribute("aria-label", target.words.stage);
  const entry = ([kind, words, d = "M0 6H22", color]) => {
    const mark = svg("path", { class: kind, d, color });
    return html("span", {}, svg("svg", { viewBox: "0 0 22 12", "aria-hidden": true }, mark), words);
  };
  const named = report.bodies.filter(({ name }) => name !== "coupler" && (name !== "follower" || !target.showsTracer));
  const words = ({ name, turns }) => (turns ? name : `${name}, which stays level`);
  const bodies = named.map((body) => ["link", words(body), "M3 6H19", body.colour]);
  byId("stage-key").prepend(...[...target.key.filter(Boolean), ...bodies].map(entry));
  byId("range").hidden = Boolean(goal.wholeTurn) && report.drive === "crank";
}
