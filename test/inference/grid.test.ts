// The grid engine against sums written out by hand, on models that have nothing to do with BUMPER.
import { describe, expect, it } from 'vitest';
import {
  axis,
  Bernoulli,
  Binomial,
  constant,
  enumerate,
  loadBackend,
  model,
  Normal,
  OneOf,
  Poisson,
  scan,
  select,
  Uniform,
} from '../../index.js';
import { expectClose, range, total } from '../dsl/backends/harness.js';

const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);
const poisson = (y, rate) => (Math.exp(-rate) * rate ** y) / factorial(y);
const product = (values) => values.reduce((a, b) => a * b, 1);

const [LEVELS, SLOPES, WEIGHTS] = [
  [0.5, 1, 2, 4],
  [-0.4, 0, 0.3],
  [1, 2, 1],
];
const EFFORT = [0, 1, 2, 3, 1.5];
const CATCH = [
  [1, 4],
  [2, 3],
  [1, 1],
  [5, 0],
  [2, 2],
];

const fishery = model((m) => {
  const [haul, species] = [m.axis('haul', 5), m.axis('species', ['cod', 'eel'])];
  const effort = m.data('effort', [haul], EFFORT);
  const level = m.sample('level', OneOf(LEVELS), [species]);
  const slope = m.sample('slope', OneOf(SLOPES, WEIGHTS), [species]);
  m.observe('catch', Poisson(m.derive('rate', level.mul(slope.mul(effort).exp()))), CATCH);
})();

function byHand(species, without = -1) {
  const cells = LEVELS.flatMap((level) =>
    SLOPES.map((slope, s) => {
      const rate = (effort) => level * Math.exp(slope * effort);
      const terms = EFFORT.map((effort, i) => (i === without ? 1 : poisson(CATCH[i][species], rate(effort))));
      return { level, slope, rate, weight: (WEIGHTS[s] / 16) * product(terms) };
    }),
  );
  const evidence = total(cells.map(({ weight }) => weight));
  const best = Math.max(...cells.map(({ weight }) => weight));
  const mean = (of, prune = 0) =>
    total(cells.map((cell) => (cell.weight >= prune * best ? cell.weight * of(cell) : 0))) / evidence;
  return { evidence, mean, kept: (prune) => cells.filter(({ weight }) => weight >= prune * best).length };
}

describe.each([
  ['reference', 1e-12],
  ['wasm', 1e-12],
  ['tfjs', 1e-5],
])('the grid engine on %s', (name, tolerance) => {
  const open = async (built, options = {}) =>
    enumerate(built, { backend: await loadBackend(name), ...options });
  const close = (tensor, expected) => expectClose(tensor.values, expected, tolerance);

  it('gives the evidence, means and probabilities of each independent element', async () => {
    const grid = await open(fishery);
    const hands = [byHand(0), byHand(1)];
    expect([grid.elements.map((each) => each.name), grid.combinations]).toEqual([['species'], 12]);
    close(
      grid.logEvidence(),
      hands.map(({ evidence }) => Math.log(evidence)),
    );
    const { level, rate } = grid.means('level', 'rate');
    close(
      level,
      hands.map(({ mean }) => mean((cell) => cell.level)),
    );
    close(
      rate,
      hands.flatMap(({ mean }) => EFFORT.map((effort) => mean((cell) => cell.rate(effort)))),
    );
    const slope = grid.probabilities('slope');
    expect(slope.axes[1].labels).toEqual(['-0.4', '0', '0.3']);
    close(
      slope,
      hands.flatMap(({ mean }) => SLOPES.map((value) => mean((cell) => Number(cell.slope === value)))),
    );
    grid.dispose();
  });

  it.each([0, 0.05])('predicts with all cases and without each, pruned at %d', async (prune) => {
    const grid = await open(fishery, { prune });
    const efforts = [0.5, 2.5, 4];
    const predict = grid.predictive({
      over: 'haul',
      at: { effort: constant([axis('new', 3)], efforts) },
      means: ['rate'],
    });
    for (const [element, without] of [
      [0, undefined],
      [0, 3],
      [1, 3],
      [1, 0],
      [1, undefined],
      [0, 4],
    ]) {
      const { mean } = byHand(element, without);
      const { likelihood, means } = predict({ element, observed: { catch: 3 }, without });
      close(
        likelihood,
        efforts.map((effort) => mean((cell) => poisson(3, cell.rate(effort)), prune)),
      );
      close(
        means.rate,
        efforts.map((effort) => mean((cell) => cell.rate(effort), prune)),
      );
    }
    close(predict({ observed: { catch: 2.5 } }).likelihood, [0, 0, 0]);
    close(grid.unpruned(), [byHand(0).kept(prune), byHand(1).kept(prune)]);
    grid.dispose();
  });

  it('leaves out a case that alone ruled a value out', async () => {
    const tank = model((m) =>
      m.observe('y', Uniform(0, m.sample('top', OneOf([2, 4, 8]))), [1, 7, 1.5], [m.axis('case', 3)]),
    );
    const grid = await open(tank());
    const predict = grid.predictive({ over: 'case' });
    const weights = [2, 4, 8].map((top) => top ** -2);
    close(predict({ observed: { y: 3 }, without: 1 }).likelihood, [
      (weights[1] / 4 + weights[2] / 8) / total(weights),
    ]);
    close(predict({ observed: { y: 3 }, without: 0 }).likelihood, [1 / 8]);
    close(predict({ observed: { y: 3 } }).likelihood, [1 / 8]);
    grid.dispose();
  });

  it('enumerates together the elements that depend on each other', async () => {
    const y = [0.2, 1.1, 0.9];
    const chain = model((m) => {
      const time = m.axis('time', 3);
      const state = m.sample('state', Bernoulli(0.5), [time]);
      m.factor('sticky', select(state.eq(state.shift(time, 1, -1)), 1, 0));
      m.observe('y', Normal(state, 0.5), y);
    });
    const grid = await open(chain());
    const paths = range(8, (bits) => range(3, (t) => (bits >> t) & 1));
    const weight = (s) =>
      Math.exp(+(s[0] === s[1]) + +(s[1] === s[2]) - 2 * total(y.map((each, t) => (each - s[t]) ** 2)));
    expect([grid.elements, grid.combinations]).toEqual([[], 8]);
    close(
      grid.means('state').state,
      range(3, (t) => total(paths.map((s) => s[t] * weight(s))) / total(paths.map(weight))),
    );
    grid.dispose();
  });
});

it('gives each element its own range of whole numbers', () => {
  const built = model((m) => m.sample('k', Binomial(m.data('n', [m.axis('urn', 2)], [2, 5]), 0.3)));
  const grid = enumerate(built());
  expectClose(grid.means('k').k.values, [0.6, 1.5], 1e-12);
  expectClose(grid.logEvidence().values, [0, 0], 1e-12);
});

it('sees that the steps of a scan mix elements', () => {
  const built = model((m) => {
    const z = m.sample('z', Bernoulli(0.5), [m.axis('n', 2)]);
    const time = m.axis('time', 2);
    m.factor('f', scan(time, z, (previous) => previous.mul(previous.sum())).at(time, 0));
  });
  const weights = [1, Math.E, Math.E, Math.E ** 4];
  const mean = (weights[1] + weights[3]) / total(weights);
  expectClose(enumerate(built()).means('z').z.values, [mean, mean], 1e-12);
});

it('says why it cannot go on', () => {
  const of = (declare) => () => enumerate(model(declare)()).logEvidence();
  expect(of((m) => m.sample('a', Normal(0, 1)))).toThrow(/finitely many values of 'a'/);
  expect(
    of((m) =>
      m.factor(
        'f',
        m
          .sample('z', Bernoulli(0.5), [m.axis('n', 40)])
          .sum()
          .square(),
      ),
    ),
  ).toThrow(/10\^12 combinations.*'z'/);
  expect(of((m) => m.observe('y', Uniform(0, m.sample('a', OneOf([1, 2]))), 3))).toThrow(
    /impossible under every/,
  );
  expect(of((m) => m.observe('y', Normal(0, m.sample('a', OneOf([-1, 2]))), 3))).toThrow(/is NaN for some/);
  const grid = enumerate(fishery);
  expect(() => grid.predictive({ over: 'haul' })).toThrow(/needs a value of 'effort'/);
  const predict = grid.predictive({ over: 'haul', at: { effort: 1 } });
  expect(() => predict({ observed: {} })).toThrow(/'catch' has no values/);
  expect(() => predict({ observed: { catch: 1 }, without: 5 })).toThrow(/from 0 to 4/);
});

it('asks for the data when it is given a declaration', () => {
  expect(() => enumerate(model((m) => m.sample('x', OneOf([1, 2]))))).toThrow('enumerate(myModel(data))');
});
