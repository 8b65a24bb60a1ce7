// Ways to cut a support into cells. Each gives the cells' probabilities, from the density alone, and a way
// to count the draws in each.
import { evaluate, expr } from '../../../dsl/index.js';
import { evenly, histogram } from '../random/goodness-of-fit.js';
import { atPoints, drawFrom, inRows } from './draws.js';

export const valueOf = (bound) =>
  bound === undefined ? undefined : evaluate({ bound: expr(bound) }).bound.values[0];

/** Adds up weight × density by cell. */
function integrate(distribution, nodes, cells, formula) {
  const logs = atPoints(
    distribution,
    nodes.map(({ x }) => x),
    formula,
  );
  const probabilities = new Array(cells).fill(0);
  nodes.forEach(({ cell, logWeight }, i) => (probabilities[cell] += Math.exp(logs[i] + logWeight)));
  return probabilities;
}

const IDENTITY = { from: (x) => x, to: (u) => u, logSlope: () => 0 };

/** A map from the whole line onto the support. */
function unbounded(support) {
  const [lower, upper] = [valueOf(support.kind === 'hurdle' ? 0 : support.lower), valueOf(support.upper)];
  if (lower === undefined) return IDENTITY;
  if (upper === undefined)
    return { from: (x) => Math.log(x - lower), to: (u) => lower + Math.exp(u), logSlope: (u) => u };
  return {
    from: (x) => Math.log((x - lower) / (upper - x)),
    to: (u) => lower + (upper - lower) / (1 + Math.exp(-u)),
    logSlope: (u) => Math.log(upper - lower) - Math.abs(u) - 2 * Math.log1p(Math.exp(-Math.abs(u))),
    upper,
  };
}

/** Cells of about equal mass: Simpson's rule within them, and the trapezoid rule in log distance for the tails. */
export function intervals(distribution, formula = distribution.logDensity) {
  const { support } = distribution;
  const map = support.kind === 'integer' ? IDENTITY : unbounded(support);
  const pilot = drawFrom(distribution, 4000, 99).map(map.from).filter(Number.isFinite).sort();
  const edges = evenly(0.005, 0.995, 40).map((q) => pilot[Math.floor(q * pilot.length)]);
  const nodes = [];
  const put = (cell, u, weight) => {
    const x = map.to(u);
    if (x !== 0 && x !== map.upper) nodes.push({ cell, x, logWeight: Math.log(weight) + map.logSlope(u) });
  };
  for (let cell = 1; cell < edges.length; cell++) {
    const step = (edges[cell] - edges[cell - 1]) / 128;
    for (let i = 0; i <= 128; i++)
      put(cell, edges[cell - 1] + i * step, (step / 3) * (i % 128 === 0 ? 1 : 2 + 2 * (i % 2)));
  }
  for (const t of evenly(-25, support.kind === 'integer' ? 2 : 25, support.kind === 'integer' ? 541 : 1001)) {
    const distance = (edges.at(-1) - edges[0]) * Math.exp(t);
    put(0, edges[0] - distance, 0.05 * distance);
    put(edges.length, edges.at(-1) + distance, 0.05 * distance);
  }
  return {
    probabilities: integrate(distribution, nodes, edges.length + 1, formula),
    count: (draws) => histogram(draws.map(map.from), edges),
  };
}

/** For counts so large that their masses are a smooth curve. */
export const smooth = (distribution) => intervals(distribution, distribution.logDensityInside);

export function hurdle(distribution) {
  const { probabilities, count } = intervals(distribution);
  return {
    probabilities: [Math.exp(atPoints(distribution, [0])[0]), ...probabilities],
    count: (draws) => [draws.filter((x) => x === 0).length, ...count(draws.filter((x) => x !== 0))],
  };
}

function listed(distribution, outcomes, split = (draws) => draws) {
  const position = new Map(outcomes.map((outcome, i) => [String(outcome), i]));
  return {
    probabilities: atPoints(distribution, outcomes).map(Math.exp),
    count(draws) {
      const counts = outcomes.map(() => 0);
      for (const draw of split(draws)) counts[position.get(String(draw))]++;
      return counts;
    },
  };
}

export const finite = (distribution) => listed(distribution, distribution.support.values);

/** Every whole number to well beyond a pilot sample, in the support or not. */
export function integers(distribution) {
  const pilot = drawFrom(distribution, 4000, 99).sort();
  const margin = 3 * (pilot.at(-1) - pilot[0]) + 10;
  const [from, to] = [Math.max(pilot[0] - margin, -2), pilot.at(-1) + margin];
  return listed(
    distribution,
    Array.from({ length: to - from + 1 }, (_, i) => from + i),
  );
}

/** Every way to share the total among three. */
export function compositions(distribution) {
  const total = valueOf(distribution.support.total);
  const outcomes = [];
  for (let a = 0; a <= total; a++) for (let b = 0; a + b <= total; b++) outcomes.push([a, b, total - a - b]);
  return listed(distribution, outcomes, (draws) => inRows(draws, 3));
}

/** Maps from the plane onto supports with two degrees of freedom. */
const PLANES = {
  real: { from: (x) => x, to: (u) => u, logSlope: () => 0 },
  simplex: {
    from: ([a, b, c]) => [Math.log(a / c), Math.log(b / c)],
    to: ([u, w]) => [u, w, 0].map((each) => Math.exp(each) / (Math.exp(u) + Math.exp(w) + 1)),
    logSlope: ([u, w]) => u + w - 3 * Math.log(Math.exp(u) + Math.exp(w) + 1),
  },
  ordered: {
    from: ([a, b]) => [a, Math.log(b - a)],
    to: ([u, w]) => [u, u + Math.exp(w)],
    logSlope: ([, w]) => w,
  },
  positiveOrdered: {
    from: ([a, b]) => [Math.log(a), Math.log(b - a)],
    to: ([u, w]) => [Math.exp(u), Math.exp(u) + Math.exp(w)],
    logSlope: ([u, w]) => u + w,
  },
};

/** A chequerboard in the asinh of each coordinate, by the midpoint rule. */
export function squares(distribution) {
  const { kind, lower } = distribution.support;
  const map = PLANES[lower === undefined ? kind : 'positiveOrdered'];
  const [reach, side, steps] = [4, 12, 192];
  const step = (2 * reach) / steps;
  const index = (t) => Math.min(Math.max(Math.floor(((t + reach) / (2 * reach)) * side), 0), side - 1);
  const cellOf = (u) => side * index(Math.asinh(u[0])) + index(Math.asinh(u[1]));
  const line = evenly(step / 2 - reach, reach - step / 2, steps);
  const nodes = line.flatMap((s) =>
    line.map((t) => {
      const u = [Math.sinh(s), Math.sinh(t)];
      return {
        cell: cellOf(u),
        x: map.to(u),
        logWeight: Math.log(step * step * Math.cosh(s) * Math.cosh(t)) + map.logSlope(u),
      };
    }),
  );
  return {
    probabilities: integrate(distribution, nodes, side * side),
    count(draws) {
      const counts = new Array(side * side).fill(0);
      for (const draw of inRows(draws, distribution.eventAxes[0].size)) counts[cellOf(map.from(draw))]++;
      return counts;
    },
  };
}
