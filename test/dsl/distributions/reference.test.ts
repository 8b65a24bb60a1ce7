import { expect, test } from 'vitest';
import * as v from '../../../dsl/index.js';
import { describeShared, readRecords } from '../../shared.js';

/** Each family's log density, from the file's parameter names. */
const FAMILIES = {
  normal: ({ mean, sd }) => v.Normal(mean, sd),
  lognormal: v.LogNormal,
  student_t: v.StudentT,
  cauchy: ({ location, scale }) => v.Cauchy(location, scale),
  uniform: ({ lower, upper }) => v.Uniform(lower, upper),
  exponential: v.Exponential,
  gamma: v.Gamma,
  inverse_gamma: v.InverseGamma,
  beta: ({ a, b }) => v.Beta(a, b),
  inverse_gaussian: v.InverseGaussian,
  generalised_inverse_gaussian: v.GeneralisedInverseGaussian,
  poisson: ({ rate }) => v.Poisson(rate),
  binomial: ({ n, p }) => v.Binomial(n, p),
  negative_binomial: v.NegativeBinomial,
  multinomial: ({ n, p }, [over]) => v.Multinomial(p, { over, total: n }),
  dirichlet: ({ alpha }, [over]) => v.Dirichlet(alpha, { over }),
  dirichlet_multinomial: ({ n, alpha }, [over]) => v.DirichletMultinomial(alpha, { over, total: n }),
  multivariate_normal: (given, [row, column]) => v.MultivariateNormal(given, { row, column }),
  lgamma: () => ({ logDensity: (x) => x.lgamma() }),
  digamma: () => ({ logDensity: (x) => x.digamma() }),
};

const rank = (value) => (Array.isArray(value) ? 1 + rank(value[0]) : 0);

/** Constants are folded before a back end sees them, and choose simpler formulas; inputs do neither. */
function compute(row, backend, constants) {
  const inputs = { ...JSON.parse(row.parameters), x: JSON.parse(row.x) };
  const axes = ['row', 'column'].map((name) => v.axis(name, inputs.x.length ?? 1));
  const { x, ...parameters } = Object.fromEntries(
    Object.entries(inputs).map(([name, values]) => {
      const own = axes.slice(0, rank(values));
      return [name, constants(name) ? v.constant(own, values) : v.input(name, own)];
    }),
  );
  const logp = FAMILIES[row.distribution](parameters, axes).logDensity(x);
  expect(logp.axes).toEqual([]);
  return v.evaluate({ logp }, { backend, inputs }).logp.values[0];
}

describeShared('log densities against R', () => {
  const cases = ['wasm', 'reference'].flatMap((name) => [
    [name, 'nothing', () => false],
    [name, 'the parameters', (key) => key !== 'x'],
    [name, 'the value', (key) => key === 'x'],
  ]);
  test.each(cases)('every row is within 1e-10 on %s, with %s constant', async (name, _, constants) => {
    const backend = await v.loadBackend(name);
    const rows = readRecords('reference/distributions.csv');
    expect(rows).toHaveLength(342);
    const wrong = rows
      .map((row) => ({ ...row, got: compute(row, backend, constants) }))
      .filter(({ got, logp }) => {
        const wanted = Number(logp);
        return got !== wanted && !(Math.abs(got - wanted) / Math.max(1, Math.abs(wanted)) <= 1e-10);
      });
    expect(wrong).toEqual([]);
  });
});
