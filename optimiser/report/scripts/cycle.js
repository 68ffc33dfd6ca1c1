// Charts of the whole motion: the rates of what is guided, with the input at a steady speed.

function rateTrace(order) {
  const poses = posesThrough(wholeMotion(), 2000);
  const rate = (pose) => ratesPerDegree(pose)[order];
  const peak = Math.max(...poses.map((pose) => Math.hypot(...rate(pose))));
  return {
    summary: poses.some(inDeadCentre) ? "soars in a dead centre" : `peak ${figure(peak, 3)}`,
    curves: rate(poses[0]).map((_, part) => (pose) => rate(pose)[part]),
    holds: [0],
    wholeTurn: report.drive === "crank",
  };
}

TRACES.velocity = () => rateTrace(0);
TRACES.acceleration = () => rateTrace(1);
