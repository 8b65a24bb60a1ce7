// The lattice kernel, annealing, and the walks that are kept only at some nodes.
import { expect, it } from 'vitest';
import {
  axis,
  constant,
  CoupledWalks,
  evaluate,
  lattice,
  logAddExp,
  metropolis,
  model,
  MultivariateNormal,
  Normal,
  nuts,
  sample,
  StudentT,
  summarise,
} from '../../index.js';
import { range } from '../dsl/backends/harness.js';
import { geweke, GEWEKE_LIMIT } from './geweke.js';

const [times, rows] = [
  [0, 2, 5, 1, 2, 4],
  [0, 0, 0, 1, 1, 1],
];
const [start, variance, factor] = [
  [0.5, -1],
  [1, 0.3, 0.01, 0.8, 0.5, 0.2, 9],
  [
    [1.2, 0],
    [0.9, 0.7],
  ],
];
const [over, time, row, column] = [axis('node', 6), axis('time', 7), axis('row', 2), axis('column', 2)];
const walks = CoupledWalks(
  {
    start: constant([row], start),
    variance: constant([time], variance),
    cholesky: constant([row, column], factor),
  },
  { over, time, row, column, times, rows },
);

it('coupled walks have the density of their dense covariance', () => {
  const clock = (t) => variance.slice(0, t + 1).reduce((a, b) => a + b);
  const across = (a, b) => factor[a][0] * factor[b][0] + factor[a][1] * factor[b][1];
  const other = axis('other', 6);
  const covariance = range(6, (i) =>
    range(6, (j) => across(rows[i], rows[j]) * clock(Math.min(times[i], times[j]))),
  );
  const dense = MultivariateNormal(
    {
      mean: constant(
        [over],
        rows.map((r) => start[r]),
      ),
      covariance: constant([over, other], covariance),
    },
    { row: over, column: other },
  );
  const x = constant([over], [0.3, 1.4, -0.2, -2, -1.1, 0.6]);
  const { ours, theirs } = evaluate({ ours: walks.logDensity(x), theirs: dense.logDensity(x) });
  expect(ours.values[0]).toBeCloseTo(theirs.values[0], 10);
});

/** The step with half the weight on the terms that tie elements together. */
const weakened = (step) => ({
  ...step,
  prepare: (...given) =>
    step.prepare(...given).map(({ spec, ...move }) => ({
      ...move,
      spec: { ...spec, coupled: { ...spec.coupled, terms: spec.coupled.terms.map((term) => term.mul(0.5)) } },
    })),
});

it.each([
  ['a Gaussian prior that is no chain', (m) => m.sample('x', walks)],
  [
    'steps that are not Gaussian',
    (m) => {
      const x = m.sample('x', Normal(0, 1.5), [over]);
      m.observe('steps', StudentT({ df: 2, location: x.sub(x.shift(over, 1, 0)), scale: 1 }), 0);
      return x;
    },
  ],
])('the lattice keeps the joint distribution under %s, unless it is weakened', (_, declare) => {
  const built = model((m) => m.observe('y', Normal(declare(m).abs(), 1), 0))();
  // The range leaves some values outside. They stay put for a whole run, so many short runs see more than a few long.
  const step = lattice('x', { range: [-3, 3], points: 12, length: 4 });
  const worst = (first) =>
    geweke(built, [first, metropolis('x', { scale: 0.05 })], { runs: 2000, length: 10 }).worst;
  expect(worst(step)).toBeLessThan(GEWEKE_LIMIT);
  expect(worst(weakened(step))).toBeGreaterThan(GEWEKE_LIMIT);
});

/** A smooth path that is near 4 with probability 0.7, and otherwise near −4. */
const twoLevels = model((m) => {
  const x = m.sample('x', Normal(0, 10), [over]);
  m.factor(
    'smooth',
    x
      .sub(x.shift(over, 1, x))
      .square()
      .mul(-2),
  );
  const near = (level, weight) =>
    Normal(level, 0.3)
      .logDensity(x)
      .add(Math.log(weight) / 6);
  m.factor('data', logAddExp(near(4, 0.7), near(-4, 0.3)));
  m.derive('high', x.mean().gt(0));
})();

it('the lattice crosses between modes in their true proportion', async () => {
  const plan = [nuts('x'), lattice('x', { range: [-6, 6], points: 24, length: 40 })];
  const [high] = summarise(await sample(twoLevels, { plan, warmup: 200, draws: 500, warn: false }), ['high']);
  expect(high.essBulk).toBeGreaterThan(500);
  expect(Math.abs(high.mean - 0.7)).toBeLessThan(4 * high.mcseMean);
  await expect(sample(twoLevels, { plan: plan.slice(1) })).rejects.toThrow(/cannot reach every value/);
});

it('annealing leads chains out of a minor mode, and leaves the posterior as it is', async () => {
  const trap = model((m) => {
    const x = m.sample('x', Normal(0, 10));
    m.factor('data', logAddExp(Normal(-4, 0.2).logDensity(x).sub(100), Normal(4, 0.2).logDensity(x)));
  })();
  const settings = { init: { x: -4 }, warmup: 100, draws: 300, warn: false };
  expect(summarise(await sample(trap, settings))[0].mean).toBeLessThan(-3);
  const seen = [];
  const progress = (done, total) => seen.push(done / total);
  const [x] = summarise(
    await sample(trap, { ...settings, anneal: { terms: ['data'], from: 0.001, iterations: 50 }, progress }),
  );
  expect(Math.abs(x.mean - 4 / 1.0004)).toBeLessThan(4 * x.mcseMean);
  expect(seen).toEqual(range(4800, (i) => (i + 1) / 4800));
  await expect(sample(trap, { anneal: { terms: ['x'] } })).rejects.toThrow(
    /no observed variable or factor 'x'/,
  );
});
