// Charts of the whole motion: the rates of what is guided, with the input at a steady speed.

function rateTrace(rate) {
  const poses = posesThrough(wholeMotion(), 4000);
  const peak = Math.max(...poses.map((pose) => Math.hypot(...rate(pose))));
  return {
    summary: poses.some(inDeadCentre) ? "soars in a dead centre" : `peak ${figure(peak, 3)}`,
    curves: rate(poses[0]).map((_, part) => (pose) => rate(pose)[part]),
    holds: [0],
    wholeTurn: report.drive === "crank",
  };
}

TRACES.velocity = () => rateTrace(velocityPerDegree);

TRACES.acceleration = () => rateTrace((pose) => target.acceleration(pose).map((part) => part * DEGREE ** 2));
