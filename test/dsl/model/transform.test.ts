import { describe, expect, it } from 'vitest';
import {
  condition,
  cutFeedback,
  evaluate,
  Exponential,
  fix,
  logDensityOf,
  model,
  Normal,
  parseFormula,
  Poisson,
  replaceLikelihood,
  replacePrior,
  replaceValue,
  sampleCut,
  StudentT,
  summarise,
  transform,
  Uniform,
  axis,
  constant,
} from '../../../index.js';

const [X, Y] = [
  [-1, 0.5, 2],
  [1, 4, 0],
];
const bell = ({ peak, optimum, x }) => peak.mul(x.sub(optimum).square().neg().exp());

const declare = ({ prior = Normal(0, 2), curve = bell, counts = Poisson } = {}) =>
  model((m) => {
    const x = m.data('x', [m.axis('site', ['a', 'b', 'c'])], X);
    const peak = m.sample('peak', Uniform(1, 10));
    const optimum = m.sample('optimum', prior);
    m.observe('y', counts(m.define('response', curve({ peak, optimum, x }), { nonnegative: true })), Y);
  })();
const base = declare();
const point = { peak: 3, optimum: 0.7 };
const formula = async (text) => replaceValue(base, { response: await parseFormula(text) });

describe('a transformed model has the density of the one written out', () => {
  it('with a new prior, and the original stays as it was', () => {
    const [prior, before] = [Exponential({ rate: 2 }), base.logDensity(point)];
    expect(replacePrior(base, { optimum: prior }).logDensity(point)).toBe(
      declare({ prior }).logDensity(point),
    );
    expect(base.logDensity(point)).toBe(before);
  });

  it('with a new likelihood', () => {
    const counts = (location) => StudentT({ df: 3, location, scale: 1 });
    const changed = replaceLikelihood(base, { y: ({ response }) => counts(response) });
    expect(changed.logDensity(point)).toBe(declare({ counts }).logDensity(point));
  });

  it('with a formula', async () => {
    const curve = ({ peak, optimum, x }) => peak.div(x.sub(optimum).square().add(1));
    const changed = await formula('peak / (1 + (x - optimum)^2)');
    expect(changed.logDensity(point)).toBeCloseTo(declare({ curve }).logDensity(point), 12);
    expect(changed.logDensity(point)).not.toBeCloseTo(base.logDensity(point), 1);
  });

  it('condition keeps the prior, and fix drops it', () => {
    const [seen, fixed] = [condition, fix].map((each) =>
      each(base, { peak: 3 }).logDensity({ optimum: 0.7 }),
    );
    expect(seen).toBeCloseTo(base.logDensity(point), 12);
    expect(fixed).toBeCloseTo(seen + Math.log(9), 12);
  });

  it('with an added unknown that an old prior comes to need', () => {
    const changed = transform(base, {
      add: { centre: { prior: Normal(0, 1) } },
      prior: { optimum: ({ centre }) => Normal(centre, 2) },
    });
    const rest = declare({ prior: Normal(1, 2) }).logDensity(point);
    expect(changed.logDensity({ ...point, centre: 1 })).toBeCloseTo(
      rest - 0.5 - Math.log(2 * Math.PI) / 2,
      12,
    );
  });
});

it.each([
  [{ fix: { peek: 1 } }, /no unknown 'peek'. It has: peak, optimum/],
  [{ fixed: { peak: 1 } }, /no change called 'fixed'/],
  [{ fix: { peak: 20 } }, /peak/],
  [{ fix: { peak: 2 }, prior: { peak: Uniform(1, 2) } }, /both fix and prior/],
  [{ add: { idle: { prior: Normal(0, 1) } } }, /nothing uses it/],
  [{ add: { peak: { prior: Normal(0, 1) } } }, /peak/],
  [{ prior: { optimum: ({ response }) => Normal(response.sum(), 1) } }, /circle/],
  [{ replace: { peak: ({ x }) => x } }, /varies along 'site'/],
  [{ replace: { response: 'peak' } }, /parseFormula/],
])('refuses the changes %j', (changes, message) => expect(() => transform(base, changes)).toThrow(message));

describe('a formula', () => {
  it.each([
    ['2^3^2 / 100', () => 5.12],
    ['10 + -x^2 - 2 * x / 4', (x) => 10 - x * x - x / 2],
    [
      'exp(tanh(x)) + max(x, 0) + logistic(x) * pi',
      (x) => Math.exp(Math.tanh(x)) + Math.max(x, 0) + Math.PI / (1 + Math.exp(-x)),
    ],
    ['sqrt(abs(x)) + log1p(x^2) + 1e-1', (x) => Math.sqrt(Math.abs(x)) + Math.log1p(x * x) + 0.1],
  ])('%s has its usual meaning', async (text, expected) => {
    const { rate } = (await formula(text)).variable('y').distribution.parameters;
    evaluate({ rate }).rate.values.forEach((value, i) => expect(value).toBeCloseTo(expected(X[i]), 12));
  });

  it.each([
    ['peak * width', /uses 'width'.*Those are: response, x, peak, optimum/],
    ['constructor', /uses 'constructor'/],
    ['peak = 2', /an assignment/],
    ['f(x) = x', /an assignment/],
    ['peak; x', /several statements/],
    ['sin(x)', /call to 'sin'.*functions abs, exp/],
    ['evaluate("1")', /call to 'evaluate'/],
    ['peak(x)', /call to 'peak'/],
    ['x.sum()', /an accessor/],
    ['x > 1', /the operator >/],
    ['2 peak', /product without its sign/],
    ['log(x, 2)', /log with 2/],
    ['peak / (1 + x', /Cannot read/],
    ['', /empty/],
    ['peak - x^2', /must not be negative/],
    ['sqrt(x - optimum)', /root, logarithm or power/],
  ])('%s is refused', (text, message) => expect(formula(text)).rejects.toThrow(message));
});

it("logDensityOf gives a term's curve, unless the term ties the elements together", () => {
  const pairs = (mean) =>
    model(
      (m) => void m.observe('y', Normal(mean(m.sample('x', Normal(0, 1), [m.axis('case', 2)])), 1), [0, 1]),
    )();
  const x = constant([axis('point', 3)], X);
  const own = pairs((each) => each);
  const curve = logDensityOf(own, 'y', { x }).sum(own.axis('case'));
  evaluate({ curve }).curve.values.forEach((value, i) =>
    expect(value).toBeCloseTo(-(X[i] ** 2 + (X[i] - 1) ** 2) / 2 - Math.log(2 * Math.PI), 12),
  );
  const centred = pairs((each) => each.sub(each.mean()));
  expect(() => logDensityOf(centred, 'y', { x })).toThrow(/ties the elements/);
});

it.each([
  ['conjugate', Normal(0, 1)],
  ['not conjugate', StudentT({ df: 1e6, location: 0, scale: 1 })],
])('a cut keeps suspect data from the shared unknown, when the rest is %s', async (_, prior) => {
  const declared = model((m) => {
    const level = m.sample('level', Normal(0, 1));
    m.observe('trusted', Normal(level, 1), 2);
    m.observe('suspect', Normal(level.add(m.sample('bias', prior)), 1), 9);
  })();
  const parts = cutFeedback(declared, { from: ['suspect'] });
  const { downstream } = await sampleCut(parts, { chains: 2, warmup: 200, draws: 1000, warn: false });
  // level ~ N(1, 1/2), and bias given it ~ N((9 − level) / 2, 1/2). Without the cut, level has the mean 2.6.
  const [level, bias] = summarise(downstream);
  expect(Math.abs(level.mean - 1)).toBeLessThan(0.12);
  expect(Math.abs(bias.mean - 4)).toBeLessThan(0.12);
  expect(Math.abs(bias.sd - Math.sqrt(0.625))).toBeLessThan(0.08);
});
