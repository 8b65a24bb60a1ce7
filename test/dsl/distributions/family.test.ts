import { describe, expect, test } from 'vitest';
import { DOMAINS, inDomain } from '../../../dsl/distributions/domain.js';
import { describeSupport } from '../../../dsl/distributions/support.js';
import * as v from '../../../dsl/index.js';

const [site, over] = [v.axis('site', 2), v.axis('taxon', ['Eunotia', 'Tabellaria', 'Navicula'])];
const [row, column] = [v.axis('row', 2), v.axis('column', 2)];
const three = (...values) => v.constant([over], values);
const normal = (form, ...values) =>
  v.MultivariateNormal({ mean: 0, [form]: v.constant([row, column], values) }, { row, column });
const own = { name: 'Own', parameters: { a: 'real' }, support: { kind: 'real' }, logDensity: (x) => x };

describe('a mistake is named, with its cure', () => {
  test.each([
    [
      /Normal: sd\[Tabellaria\] is -1, but must be a finite number above 0\. Check/,
      () => v.Normal(0, three(1, -1, 2)),
    ],
    [/Normal: mean\[Navicula\] is -Infinity/, () => v.Normal(three(1, 2, 0).log(), 1)],
    [/Normal needs 'sd'.*It takes: mean, sd/, () => v.Normal(0)],
    [/Normal, parameter 'mean'.*an array/, () => v.Normal([1, 2], 1)],
    [/Bernoulli: probability is 30.*Divide a percentage/, () => v.Bernoulli(30)],
    [/Binomial: trials is 0.3, but must be a whole number/, () => v.Binomial(0.3, 1)],
    [/Gamma takes these by name.*shape, rate, scale/, () => v.Gamma(2, 3)],
    [/Gamma has no parameter 'scael'. It takes: shape, rate, scale/, () => v.Gamma({ shape: 1, scael: 2 })],
    [/exactly one of rate, scale, but got rate and scale/, () => v.Gamma({ shape: 1, rate: 1, scale: 1 })],
    [/exactly one of rate, mean, but got none/, () => v.Exponential({})],
    [/Gamma: scale is 0,/, () => v.Gamma({ shape: 1, scale: 0 })],
    [
      /Uniform: upper\[Navicula\] is 2, but must be above the lower bound/,
      () => v.Uniform(three(0, 1, 2), 2),
    ],
    [/Dirichlet takes these by name.*over/, () => v.Dirichlet(1)],
    [/'over' must be an axis/, () => v.Categorical(1, { over: 'taxon' })],
    [/the sum of probabilities is 0/, () => v.Categorical(three(0, 0, 0), { over })],
    [/'total' cannot vary along 'taxon'/, () => v.Multinomial(1, { over, total: three(1, 2, 3) })],
    [/value of Dirichlet must be on \[taxon\]/, () => v.Dirichlet(1, { over }).logDensity(0.5)],
    [/OneOf needs a list/, () => v.OneOf([])],
    [/values\[3\] is 1, as is an earlier one/, () => v.OneOf([1, 2, 1])],
    [/OneOf has 2 values/, () => v.OneOf([1, 2], [1])],
    [/weights\[2\] is -1/, () => v.OneOf([1, 2], [3, -1])],
    [/floor needs 'density'/, () => v.HurdleExponential({ presence: 1, mean: 1, floor: { below: 1 } })],
    [/'covariance' is not positive definite/, () => normal('covariance', 1, 2, 2, 1)],
    [/precision\[1,2\] is 0, but must equal its mirror image/, () => normal('precision', 1, 0, 0.5, 1)],
    [/cholesky\[1,2\] is 0.5, but must be 0/, () => normal('cholesky', 1, 0.5, 0, 1)],
    [
      /must be on 'row' and 'column'/,
      () => v.MultivariateNormal({ mean: 0, covariance: 1 }, { row, column }),
    ],
    [/no upper bound/, () => v.Ordered(v.Beta(1, 1), { over })],
    [/'sd' must be constant/, () => v.Ordered(v.Normal(three(1, 2, 3), v.input('sd')), { over })],
    [
      /unknown domain 'postive'. Choose one of: real, positive/,
      () => v.defineDistribution({ ...own, parameters: { a: 'postive' } }),
    ],
    [/support must be like/, () => v.defineDistribution({ ...own, support: 'positive' })({ a: 1 })],
    [/Cannot draw from Own. Add 'draw'/, () => v.defineDistribution(own)({ a: 1 }).generator([], {})],
  ])('%s', (message, mistake) => {
    expect(mistake).toThrow(message);
    expect(mistake).toThrow(v.ModelError);
  });
});

test('parameters are canonical, and can be replaced', () => {
  const gamma = v.Gamma({ shape: 9, scale: 0.25 });
  expect(gamma.domains).toEqual({ shape: 'positive', rate: 'positive' });
  expect(v.evaluate(gamma.parameters).rate.values[0]).toBe(4);
  expect(gamma.withParameters({ shape: three(1, 2, 3), rate: v.expr(1) })).toMatchObject({
    name: 'Gamma',
    axes: [over],
  });
});

test('there is one log density per draw, even where the formula ignores the value', () => {
  const x = v.input('x', [site, over]);
  expect(v.Uniform(0, 2).logDensityInside(x).axes).toEqual([site, over]);
  expect(v.Dirichlet(2, { over }).logDensity(x).axes).toEqual([site]);
  expect(
    v.Multinomial(1, { over, total: v.input('n', [site]) }).logDensityInside(three(1, 2, 3)).axes,
  ).toEqual([site]);
});

describe('a generator', () => {
  const random = v.createRandom(1);

  test('matches parameters to draws by axis name, reads them afresh, and gives NaN for invalid ones', () => {
    const mean = { axes: [site, over], values: Float64Array.of(1, 2, 3, 4, 5, 6) };
    const sd = { axes: [site], values: Float64Array.of(1e-30, 1e-30) };
    const fill = v.Normal(0, 1).generator([over, site], { mean, sd });
    const out = new Float64Array(6);
    fill(random, out);
    expect([...out]).toEqual([1, 4, 2, 5, 3, 6]);
    sd.values[1] = -1;
    fill(random, out);
    expect([...out]).toEqual([1, NaN, 2, NaN, 3, NaN]);
    expect(() => v.Normal(0, 1).generator([site], { mean, sd })).toThrow(/needs \[site, taxon\]/);
  });

  test('does so when a draw spans an axis that is not the last', () => {
    const probabilities = { axes: [site, over], values: Float64Array.of(0, 0, 1, 1, 0, 0) };
    const total = { axes: [site], values: Float64Array.of(5, 8) };
    const fill = v.Multinomial(1, { over, total: 1 }).generator([over, site], { probabilities, total });
    const out = new Float64Array(6);
    fill(random, out);
    expect([...out]).toEqual([0, 8, 0, 0, 5, 0]);
    probabilities.values[0] = NaN;
    fill(random, out);
    expect([...out]).toEqual([NaN, 8, NaN, 0, NaN, 0]);
  });
});

test.each([
  ['real', [-1, 0, 0.5, 1, 2]],
  ['positive', [0.5, 1, 2]],
  ['nonnegative', [0, 0.5, 1, 2]],
  ['probability', [0, 0.5, 1]],
  ['count', [0, 1, 2]],
  ['extended', [-Infinity, -1, 0, 0.5, 1, 2, Infinity]],
])('the domain %s', (domain, members) => {
  const values = [-Infinity, -1, 0, 0.5, 1, 2, Infinity, NaN];
  const program = v.compile({ inside: inDomain(domain, v.input('x', [v.axis('value', values.length)])) });
  program.input('x').set(values);
  program.run();
  expect(values.filter((_, i) => program.output('inside')[i])).toEqual(members);
  expect(values.filter(DOMAINS[domain].contains)).toEqual(members);
  expect(DOMAINS[domain].description).toMatch(/^a .*number/);
});

test.each([
  ['a whole number of at least 0', v.Poisson(1)],
  ['a whole number from 0 to its upper bound', v.Binomial(three(1, 2, 3), 0.5)],
  ['a finite number above 0', v.Gamma({ shape: 1, rate: 1 })],
  ['a finite number from 0.1 to 60', v.Uniform(0.1, 60)],
  ['one of 1, 2, 3, …, 9', v.OneOf([1, 2, 3, 4, 5, 6, 7, 8, 9])],
  ["finite numbers of at least 0 that sum to 100 along 'taxon'", v.Multinomial(1, { over, total: 100 })],
  ["finite numbers above 0 that increase along 'taxon'", v.Ordered(v.HalfNormal(1), { over })],
])('a support is described as %s', (description, { support }) => {
  expect(describeSupport(support)).toBe(description);
});
