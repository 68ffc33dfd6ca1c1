// The motion of any design, from its points and the steps of its topology.
// Poses are measured from `origin`, the start of the stroke, which keeps precision far from the user's origin.

const DEAD_CENTRE = Math.sin(0.5 * DEGREE); // the sine of a transmission angle that counts as none

/** Where each point is `at`. A body's frame is the shift and the spin that bring it here from the start. */
class Pose {
  /** The dyad whose index is `flipped` is on its other branch. */
  constructor({ start, steps, topology }, turn, flipped) {
    Object.assign(this, { start, turn, at: [], frames: [] });
    this.leeways = steps.map((place, index) => place(this, index === flipped ? -1 : 1) ?? 1);
    this.leeway = Math.min(...this.leeways);
    this.tracer = this.at[topology.tracer];
  }

  carry(body, frame) {
    this.frames[body.index] = frame;
    for (const point of body.points) this.at[point] ??= this.carried(body.index, this.start[point]);
  }

  /** The body has one point placed, and has turned by `spin`. */
  fix(body, anchor, spin) {
    this.carry(body, [sub(this.at[anchor], mul(spin, this.start[anchor])), spin]);
  }

  /** Where a place of the start has gone with the body that has this index. */
  carried(body, place) {
    return add(this.frames[body][0], mul(this.frames[body][1], place));
  }

  between(tail, head) {
    return sub(this.at[head], this.at[tail]);
  }

  /** The direction of a body's main bar. */
  direction(body) {
    return mul(directionOf(this.start, body.bar), this.frames[body.index][1]);
  }
}

class Mechanism {
  constructor(design) {
    const { bodies, steps, tracer, input, coupler, output } = (this.topology = report.topologies[design.topology]);
    [this.ground, this.input, this.coupler, this.output] = [0, input, coupler, output].map((index) => bodies[index]);
    this.origin = design.points[tracer];
    this.start = design.points.map((point) => sub(point, this.origin));
    this.reach = Math.max(...this.start.map(norm));
    const withBodies = (step) => ({ ...step, bodies: step.bodies.map((index) => bodies[index]) });
    this.steps = steps.map((step) => STEPS[step.kind](withBodies(step), this.start));
    this.turnsPerCycle = Math.max(...this.steps.map((step) => step.turnsPerCycle ?? 1));
    this.inputAngle = angleOf(div(...[this.input, this.ground].map(({ bar }) => directionOf(this.start, bar))));
    this.turn = design.inputTurn * DEGREE;
    this.linePoint = sub(design.line.point, this.origin);
    this.direction = polar(design.line.angle * DEGREE);
  }

  /** After the input has turned by `turn` radians. */
  pose(turn, flipped) {
    return new Pose(this, turn, flipped);
  }

  travel({ tracer }) {
    return dot(this.direction, tracer);
  }

  /** An exact line must not show its rounding errors, magnified. */
  offset({ tracer }) {
    const offset = cross(this.direction, sub(tracer, this.linePoint));
    return Math.abs(offset) < 1e-13 * (this.reach + norm(this.origin)) ? 0 : offset;
  }

  /** The velocity and the acceleration of a point that is a function `of` the pose, per radian of a steady input. */
  rates(pose, of = ({ tracer }) => tracer) {
    const step = 1e-3 * Math.max(root(pose.leeway), DEAD_CENTRE); // shorter where the rates soar
    pose.neighbours ??= [-step, step].map((change) => this.pose(pose.turn + change));
    const [before, after] = pose.neighbours.map((each) => sub(of(each), of(pose)));
    return [times(sub(after, before), 0.5 / step), times(add(after, before), 1 / step ** 2)];
  }
}

/** The turn at which the input meets a dead centre in this `sense`, and the dyad that stops it; null if none does. */
function deadCentre(mechanism, sense) {
  // Whole degrees from the ground link: a four-bar that only just jams does so in line with that.
  const from = (mechanism.inputAngle * sense) / DEGREE;
  const turns = evenSteps(720).map((share) => sense * (Math.floor(from) + 1 + 720 * share - from) * DEGREE);
  const jams = (turn) => mechanism.pose(turn).leeway < 0;
  const stop = turns.findIndex(jams);
  if (stop < 0) return null;
  let [free, jammed] = [turns[stop - 1] ?? 0, turns[stop]];
  for (let halving = 0; halving < 50; halving++) {
    const middle = (free + jammed) / 2;
    [free, jammed] = jams(middle) ? [free, middle] : [middle, jammed];
  }
  return { turn: free, dyad: mechanism.pose(jammed).leeways.findIndex((leeway) => leeway < 0) };
}

/** The whole motion, as a `pose` for each phase. Phase 0 starts the stroke, and the period is 1. */
function cycleOf(mechanism) {
  const [low, high] = [-1, 1].map((sense) => deadCentre(mechanism, sense));
  const round = sideOf(mechanism.turn) * TAU;
  if (!low || !high) {
    const whole = round * mechanism.turnsPerCycle;
    return { strokeEnd: mechanism.turn / whole, pose: (phase) => mechanism.pose(whole * phase) };
  }
  // A sine makes the other links, which go as a square root near a dead centre, smooth in the phase.
  const [centre, swing] = [(high.turn + low.turn) / 2, (high.turn - low.turn) / 2];
  const leadAt = (turn) => Math.asin(clamp((turn - centre) / (swing || 1), -1, 1));
  const poseWith = (flipped) => (phase) => {
    const [cosine, sine] = polar(leadAt(0) + round * phase);
    return mechanism.pose(centre + swing * sine, cosine < 0 ? flipped : null);
  };
  // It returns on the other branch of the dyad that stopped it, if the rest can follow; or else the way that it came.
  const onward = poseWith(low.dyad === high.dyad ? low.dyad : null);
  const follows = evenSteps(720).every((phase) => onward(phase).leeway > -1e-9);
  return { strokeEnd: (leadAt(mechanism.turn) - leadAt(0)) / round, pose: follows ? onward : poseWith(null) };
}
