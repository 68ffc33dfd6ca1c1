// The motion of a design, from its five points. It follows fourbar/motion.py, circuit.py and statics.py.
// Poses are measured from `origin`, the start of the stroke, which keeps precision far from the user's origin.

const POINT_NAMES = ["ground_a", "pin_a", "pin_b", "ground_b", "tracer"];

/** Each pair of a body's points. */
const sidesOf = (points) => points.flatMap((tail, index) => points.slice(index + 1).map((head) => [tail, head]));

class Mechanism {
  constructor(design) {
    this.origin = design.points[4];
    const [groundA, pinA, pinB, groundB, tracer] = design.points.map((point) => sub(point, this.origin));
    this.start = { groundA, pinA, pinB, groundB, tracer };
    this.added = Object.entries(design.added).map(([name, point]) => [name, sub(point, this.origin)]);
    this.turn = design.inputTurn * DEGREE;
    this.linePoint = sub(design.line.point, this.origin);
    this.direction = polar(design.line.angle * DEGREE);
    this.ground = norm(sub(groundB, groundA));
    this.input = norm(sub(pinA, groundA));
    this.coupler = norm(sub(pinB, pinA));
    this.follower = norm(sub(pinB, groundB));
    this.branch = cross(sub(groundB, pinA), sub(pinB, pinA)) < 0 ? -1 : 1;
    this.tracerOnCoupler = div(sub(tracer, pinA), sub(pinB, pinA));
  }

  /** The joints after the input has turned by `turn` radians, on the starting branch. */
  pose(turn) {
    const { groundA, groundB } = this.start;
    const pinA = add(groundA, mul(sub(this.start.pinA, groundA), polar(turn)));
    const gap = sub(groundB, pinA);
    const inverse = 1 / (dot(gap, gap) + 1e-300);
    const along = 0.5 + ((this.coupler ** 2 - this.follower ** 2) / 2) * inverse;
    const height = this.branch * Math.sqrt(Math.max(this.coupler ** 2 * inverse - along ** 2, 0));
    return this.assemble(turn, pinA, mul(gap, [along, height]));
  }

  assemble(turn, pinA, coupler) {
    return {
      ...this.start,
      turn,
      pinA,
      pinB: add(pinA, coupler),
      tracer: add(pinA, mul(this.tracerOnCoupler, coupler)),
    };
  }

  /** Every point by its name. Each that the four-bar lacks is carried by a body whose place is known by then. */
  points({ groundA, pinA, pinB, groundB, tracer }) {
    const named = (joints) => Object.fromEntries(POINT_NAMES.map((name, index) => [name, joints[index]]));
    const start = { ...named(Object.values(this.start)), ...Object.fromEntries(this.added) };
    const at = named([groundA, pinA, pinB, groundB, tracer]);
    for (const { points, turns } of report.bodies) {
      const [first, second] = points.filter((name) => name in at);
      if (turns && !second) continue;
      const turn = turns ? div(sub(at[second], at[first]), sub(start[second], start[first])) : [1, 0];
      for (const name of points) at[name] ??= add(at[first], mul(sub(start[name], start[first]), turn));
    }
    return at;
  }

  travel(pose) {
    return dot(this.direction, pose.tracer);
  }

  offset(pose) {
    return cross(this.direction, sub(pose.tracer, this.linePoint));
  }

  /** The coupler's rate of turn per radian of input. The floor keeps it finite in a dead centre. */
  couplerRate({ groundA, pinA, pinB, groundB }) {
    const [crank, coupler, follower] = [sub(pinA, groundA), sub(pinB, pinA), sub(pinB, groundB)];
    const leverage = cross(coupler, follower);
    return (cross(follower, crank) * leverage) / (leverage ** 2 + (1e-14 * dot(coupler, coupler)) ** 2 + 1e-300);
  }

  /** Per radian of input, of a point of the coupler. */
  velocity(pose, point = pose.tracer) {
    return leftOf(add(sub(pose.pinA, pose.groundA), times(sub(point, pose.pinA), this.couplerRate(pose))));
  }

  /** The tracer's, per radian² of an input at steady speed. */
  acceleration(pose) {
    const { groundA, pinA, pinB, groundB, tracer } = pose;
    const [crank, coupler, follower] = [sub(pinA, groundA), sub(pinB, pinA), sub(pinB, groundB)];
    const [rate, pinBSpeed] = [this.couplerRate(pose), norm(this.velocity(pose, pinB))];
    const gain = (dot(add(crank, times(coupler, rate ** 2)), follower) - pinBSpeed ** 2) / cross(coupler, follower);
    return sub(mul([-(rate ** 2), gain], sub(tracer, pinA)), crank);
  }

  /** What the drive applies to hold `force` at the tracer and the bars' weight, counter-clockwise, by virtual work. */
  torque(pose, force, linkWeight) {
    // Every point is linear in the five joints, so moving those by their velocities moves it by its own.
    const ahead = ["pinA", "pinB", "tracer"].map((joint) => [joint, add(pose[joint], this.velocity(pose, pose[joint]))]);
    const [at, next] = [this.points(pose), this.points({ ...pose, ...Object.fromEntries(ahead) })];
    const rise = (name) => next[name][1] - at[name][1];
    const lifted = report.bodies
      .flatMap(({ points }) => sidesOf(points))
      .reduce((sum, [tail, head]) => sum + (norm(sub(at[head], at[tail])) * (rise(tail) + rise(head))) / 2, 0);
    return linkWeight * lifted - dot(force, this.velocity(pose));
  }
}

/** Degrees between the two links that meet at `corner`, from 0 to 90. */
function acuteAngle(corner, first, second) {
  const [u, v] = [sub(first, corner), sub(second, corner)];
  return Math.atan2(Math.abs(cross(u, v)), Math.abs(dot(u, v))) / DEGREE;
}

/** The whole motion, through dead centres and change points. Phase 0 starts the stroke, and the period is 1. */
class Cycle {
  constructor(mechanism, changePointTolerance) {
    const { ground, input, coupler, follower, start, turn } = (this.mechanism = mechanism);
    this.groundDirection = times(sub(start.groundB, start.groundA), 1 / ground);
    this.first = angleOf(div(sub(start.pinA, start.groundA), this.groundDirection));
    const tolerance = changePointTolerance * (ground + input + coupler + follower);
    const foldedSlack = Math.abs(ground - input) - Math.abs(coupler - follower);
    const stretchedSlack = coupler + follower - ground - input;
    this.folds = Math.abs(foldedSlack) <= tolerance;
    this.stretches = Math.abs(stretchedSlack) <= tolerance;
    this.pinCrossesPivot = this.folds && Math.abs(ground - input) <= tolerance;
    const [passesZero, passesPi] = [foldedSlack >= -tolerance, stretchedSlack >= -tolerance];
    this.turnsFully = passesZero && passesPi;
    this.turns = this.folds === this.stretches ? 1 : 2;

    const angleAtGap = (gap) => Math.acos(clamp((ground ** 2 + input ** 2 - gap ** 2) / (2 * ground * input), -1, 1));
    const [nearest, furthest] = [angleAtGap(coupler - follower), angleAtGap(coupler + follower)];
    const half = this.first < 0 ? -1 : 1;
    if (passesZero) [this.centre, this.swing] = [0, furthest];
    else if (passesPi) [this.centre, this.swing] = [half * Math.PI, Math.PI - nearest];
    else [this.centre, this.swing] = [(half * (nearest + furthest)) / 2, (furthest - nearest) / 2];
    const leadAt = (angle) => Math.asin(clamp((angle - this.centre) / (this.swing || 1), -1, 1));
    this.lead = leadAt(this.first);
    this.sense = turn < 0 ? -1 : 1;
    this.strokeEnd = Math.abs(this.turnsFully ? turn / this.turns : leadAt(this.first + turn) - this.lead) / TAU;

    // The side is settled in mid-stroke, as the two sides meet if the stroke starts in a dead centre.
    const gapToStroke = (side) => {
      const pose = this.pose(this.strokeEnd / 2, side);
      return norm(sub(pose.pinB, mechanism.pose(pose.turn).pinB));
    };
    this.side = gapToStroke(1) <= gapToStroke(-1) ? 1 : -1;
  }

  pose(phase, side = this.side) {
    const { ground, input, coupler, follower, start } = this.mechanism;
    const advance = this.sense * TAU * phase;
    const angle = this.turnsFully
      ? this.first + this.turns * advance
      : this.centre + this.swing * Math.sin(this.lead + advance);
    const [cosine, sine] = times(polar(angle / 2), 2 * Math.sqrt(ground * input));
    // Heron's formula for the dyad, in factors that change sign smoothly at a change point.
    const root = (square) => Math.sqrt(Math.max(square, 0));
    const fold = this.folds ? sine : root((ground - input) ** 2 - (coupler - follower) ** 2 + sine ** 2);
    let stretch = this.stretches ? cosine : root((coupler + follower) ** 2 - (ground + input) ** 2 + cosine ** 2);
    if (!this.turnsFully && Math.cos(this.lead + advance) < 0) stretch = -stretch;
    const pinA = add(start.groundA, times(mul(this.groundDirection, polar(angle)), input));
    const gap = sub(start.groundB, pinA);
    const beyondMiddle = this.pinCrossesPivot
      ? times(mul(this.groundDirection, polar(angle / 2)), (side * stretch) / 2)
      : div([coupler ** 2 - follower ** 2, side * fold * stretch], [2 * gap[0], -2 * gap[1]]);
    return this.mechanism.assemble(angle - this.first, pinA, add(times(gap, 0.5), beyondMiddle));
  }
}
