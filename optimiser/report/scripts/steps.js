// The kinds of step, as in fourbar/kernel/steps.py. Points are known by their index, as their names are the user's.
//
// Each takes its step and the points at the start, and gives the function that places its bodies in a pose. A dyad's
// takes the other branch where `way` is -1, and returns its leeway: the squared sine of its transmission angle, which
// is negative where it cannot close.

const root = (square) => Math.sqrt(Math.max(square, 0));
const sideOf = (value) => (value < 0 ? -1 : 1);
const directionOf = (at, [tail, head]) => toUnit(sub(at[head], at[tail]));

/** The direction of a line that passes `aside` to the right of the end of `arm`, and the leeway that it has. */
function aimedPast(arm, aside, side) {
  const ahead = dot(arm, arm) - aside ** 2;
  return [toUnit(mul(arm, [side * root(ahead), -aside])), ahead / dot(arm, arm)];
}

/** Two bodies that meet at `middle`. `close` gives the vector to that from the first outer pin, and the leeway. */
const pinned = ({ bodies, outer, middle }, start, close) => (pose, way) => {
  const [arm, leeway] = close(pose, way);
  pose.at[middle] = add(pose.at[outer[0]], arm);
  outer.forEach((pin, n) => pose.fix(bodies[n], pin, div(pose.between(pin, middle), sub(start[middle], start[pin]))));
  return leeway;
};

const STEPS = {
  Ground: ({ bodies: [body] }, start) => (pose) => pose.carry(body, [[0, 0], [1, 0]]),

  Input: ({ bodies: [body] }) => (pose) => pose.fix(body, body.points[0], polar(pose.turn)),

  RRR(step, start) {
    const arms = step.outer.map((pin) => sub(start[step.middle], start[pin]));
    const [[first, second], side] = [arms.map(norm), sideOf(cross(...arms))];
    const level = step.bodies.findIndex(({ turns }) => !turns);
    return pinned(step, start, (pose, way) => {
      const gap = pose.between(...step.outer);
      // A level body is drawn so throughout, though it could flip where its dyad lies in line.
      if (level >= 0) return [add(times(gap, level), arms[level]), 1];
      const square = dot(gap, gap) + 1e-300;
      const along = 0.5 + (first ** 2 - second ** 2) / 2 / square;
      const leeway = 1 - ((first ** 2 + second ** 2 - square) / (2 * first * second)) ** 2;
      return [mul(gap, [along, way * side * root(first ** 2 / square - along ** 2)]), leeway];
    });
  },

  /** As in fourbar/loop.py: Heron's formula, in factors that change sign smoothly at a change point. */
  FourBarLoop(step, start) {
    const [[pin, far], { pivot, middle }] = [step.outer, step];
    const links = [[pivot, far], [pivot, pin], [pin, middle], [far, middle]].map(([a, b]) => sub(start[b], start[a]));
    const [ground, crank, coupler, follower] = links.map(norm);
    const perimeter = ground + crank + coupler + follower;
    const same = (a, b) => Math.abs(Math.abs(a) - Math.abs(b)) <= report.changePointTolerance * perimeter;
    const [folds, stretches] = [same(ground - crank, coupler - follower), same(ground + crank, coupler + follower)];
    const foldSlack = folds ? 0 : (ground - crank) ** 2 - (coupler - follower) ** 2;
    const stretchSlack = stretches ? 0 : (coupler + follower) ** 2 - (ground + crank) ** 2;
    const [first, alongGround] = [angleOf(div(links[1], links[0])), toUnit(links[0])];

    function close(turn, side) {
      const half = polar((first + turn) / 2);
      const [cosine, sine] = times(half, 2 * Math.sqrt(ground * crank));
      const [folding, stretching] = [foldSlack + sine ** 2, stretchSlack + cosine ** 2];
      const [fold, stretch] = [folds ? sine : root(folding), side * (stretches ? cosine : root(stretching))];
      const gap = sub(links[0], mul(links[1], polar(turn)));
      // A kite's gap passes through zero, but its direction stays known.
      const beside =
        folds && same(ground, crank)
          ? times(mul(alongGround, half), stretch)
          : div([coupler ** 2 - follower ** 2, fold * stretch], [gap[0], -gap[1]]);
      return [times(add(gap, beside), 0.5), (folding * stretching) / (2 * coupler * follower) ** 2];
    }
    const [left, right] = [1, -1].map((side) => norm(sub(close(0, side)[0], links[2])));
    const side = left > right + 1e-13 * perimeter ? -1 : 1;
    const place = pinned(step, start, (pose, way) => close(pose.turn, way * side));
    return Object.assign(place, { turnsPerCycle: folds === stretches ? 1 : 2 });
  },

  RRP({ bodies: [body], outer, slide }, start) {
    const [rod, slot] = [sub(start[slide.point], start[outer]), directionOf(start, slide.line)];
    return (pose, way) => {
      const along = mul(slot, pose.frames[slide.body][1]);
      const aside = cross(along, sub(pose.carried(slide.body, start[slide.point]), pose.at[outer]));
      const ahead = dot(rod, rod) - aside ** 2;
      pose.fix(body, outer, div(mul(along, [way * sideOf(dot(rod, slot)) * root(ahead), aside]), rod));
      return ahead / dot(rod, rod);
    };
  },

  RPR({ bodies: [body], outer, slide }, start) {
    const slot = directionOf(start, slide.line);
    const [ahead, aside] = div(sub(start[slide.point], start[outer]), slot);
    return (pose, way) => {
      const [along, leeway] = aimedPast(pose.between(outer, slide.point), aside, way * sideOf(ahead));
      pose.fix(body, outer, div(along, slot));
      return leeway;
    };
  },

  RPP({ bodies: [body], guides, slide }, start) {
    const [guide, slot] = [guides[0], slide].map(({ line }) => directionOf(start, line));
    const [first, second, driver] = [...guides, slide].map(({ point }) => point);
    const [ahead, aside] = div(sub(start[second], start[first]), guide);
    return (pose) => {
      const [along, leeway] = aimedPast(pose.between(first, second), aside, sideOf(ahead));
      const spin = div(along, guide);
      // With the first pin where it was drawn, the yoke is moved along its guides until the driver is in its slot.
      const off = sub(div(pose.between(first, driver), spin), sub(start[driver], start[first]));
      const held = sub(start[first], times(guide, cross(slot, off) / cross(slot, guide)));
      pose.carry(body, [sub(pose.at[first], mul(spin, held)), spin]);
      return Math.min(cross(slot, guide) ** 2, leeway);
    };
  },
};
