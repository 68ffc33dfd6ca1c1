// Charts of the forces. Their curves were sampled in Python, and are only joined up here.

/** The rows of a design's samples: the input's turn as a share of the stroke's, and then each curve. */
function samplesOf(design) {
  const numbers = new Float32Array(Uint8Array.from(atob(design.samples), (byte) => byte.charCodeAt(0)).buffer);
  const rows = 1 + report.layouts[design.layout].flatMap((chart) => chart.curves).length;
  const count = numbers.length / rows;
  return Array.from({ length: rows }, (_, row) => [...numbers.subarray(row * count, (row + 1) * count)]);
}

/** As a function of the pose. */
const joinedUp = (shares, values) => (pose) => {
  const share = clamp(pose.turn / state.mechanism.turn, 0, shares.at(-1));
  const next = Math.max(shares.findIndex((each) => each >= share), 1);
  const part = (share - shares[next - 1]) / (shares[next] - shares[next - 1]) || 0;
  // A sample beside one that has no bound must keep its own value.
  if (part < 1e-6 || part > 1 - 1e-6) return values[next - 1 + Math.round(part)];
  return values[next - 1] + part * (values[next] - values[next - 1]);
};

function forceTrace({ name, figures, curves }) {
  const rows = samplesOf(state.selected);
  const known = figures.filter(([measure]) => measureNamed(measure)?.builtIn && !Number.isNaN(verified(measure)));
  const limit = known.length ? measureNamed(known[0][0]).max : null;
  const range = ({ row }) => [...new Set(extent(rows[row]).map((value) => figure(value)))].join(" to ");
  const stated = ([measure, word]) => `${word} ${figure(verified(measure))}`;
  const words = known.length ? known.map(stated) : curves.map(range);
  const missed = known.some(([measure]) => fails(state.selected, measure));
  return {
    summary: [...words, ...(limit === null ? [] : [`limit ${figure(limit)}`])].join(", ") + (missed ? ": missed" : ""),
    missed,
    poses: rows[0].map((share) => state.mechanism.pose(share * state.mechanism.turn)),
    curves: curves.map(({ row }) => joinedUp(rows[0], rows[row])),
    key: curves.length > 1 ? curves : [],
    holds: name === "strut_length" ? [] : [0],
    limits: limit === null ? [] : [limit, -limit],
    wholeTurn: report.load.wholeTurn,
  };
}

/** The selected design's, as `addCharts` takes them. That of its drive is the first. */
const forceCharts = () =>
  (report.layouts[state.selected.layout] ?? []).map((chart) => {
    TRACES[chart.name] = () => forceTrace(chart);
    return [chart.name, chart.title, chart.unit];
  });
