// Random walks, and Gaussian chains that are drawn whole or integrated out. Dense matrices are the oracle.
import { describe, expect, test, vi } from 'vitest';
import * as v from '../../index.js';
import { blockOf } from '../../inference/conditional/block.js';
import { colour } from '../../inference/conditional/elementwise.js';
import { findConditional } from '../../inference/kernels/gibbs/find.js';
import { pack, unpack } from '../../inference/workers/parcel.js';
import { sweepKernel } from '../../inference/kernels/collapsed/kernel.js';
import { KERNELS } from '../../inference/kernels/index.js';
import { geweke, GEWEKE_LIMIT } from './geweke.js';

const { Bernoulli, collapsed, constant, Gamma, gibbs, integrateOut, model, Normal, RandomWalk } = v;
const [time, core, other] = [v.axis('time', 4), v.axis('core', 2), v.axis('other', 2)];
const variances = [2, 0.5, 0.1, 1.5];
const upTo = (s, t) => variances.slice(0, Math.min(s, t) + 1).reduce((a, b) => a + b);
const familyOf = (built, name) => findConditional(built, [name])?.build().distribution.name;

function dense(mean, covariance, values) {
  const [row, column] = ['row', 'column'].map((name) => v.axis(name, values.length));
  const matrix = values.map((_, i) => values.map((_, j) => covariance(i, j)));
  const normal = v.MultivariateNormal(
    { mean: constant([row], mean), covariance: constant([row, column], matrix) },
    { row, column },
  );
  return v.evaluate({ density: normal.logDensity(constant([row], values)) }).density.values[0];
}

describe('RandomWalk', () => {
  const field = (variance) =>
    RandomWalk(
      { start: constant([core], [1, -1]), variance, cholesky: constant([core, other], [2, 0, 1, 0.5]) },
      { over: time, row: core, column: other },
    );
  const kronecker = (i, j) => [4, 2, 2, 1.25][2 * (i % 2) + (j % 2)] * upTo(i >> 1, j >> 1);
  const means = [1, -1, 1, -1, 1, -1, 1, -1];
  const fixed = model((m) => void m.sample('x', field(constant([time], variances))))();

  test('with a factor, has the density and the draws of the Kronecker product', () => {
    const x = [0.3, -1, 0.9, -0.4, 1.2, 0, -2, -1.5];
    expect(fixed.logDensity({ x })).toBeCloseTo(dense(means, kronecker, x), 10);

    const [draw, count] = [v.axis('draw', 20_000), 20_000];
    const many = model((m) => void m.sample('x', fixed.variable('x').distribution, [draw, time, core]))();
    const { values } = many.simulate().x;
    for (let i = 0; i < 8; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let d = 0; d < 8 * count; d += 8) sum += (values[d + i] - means[i]) * (values[d + j] - means[j]);
        const error = Math.sqrt((kronecker(i, i) * kronecker(j, j) + kronecker(i, j) ** 2) / count);
        expect(Math.abs(sum / count - kronecker(i, j))).toBeLessThan(4.7 * error);
      }
    }
  });

  test('without a start, counts only the steps, ignores the first variance, and cannot be simulated', () => {
    const variance = constant([time], variances.with(0, 0));
    const flat = model((m) => void m.sample('x', RandomWalk({ variance }, { over: time })))();
    const steps = dense([0, 0, 0], (i, j) => (i === j ? variances[i + 1] : 0), [1, -0.5, 2]);
    expect(flat.logDensity({ x: [50, 51, 50.5, 52.5] })).toBeCloseTo(steps, 10);
    expect(() => flat.simulate()).toThrow(/no generator/);
  });

  test('shows its neighbours to the colouring, and a precision to the gamma rule', () => {
    const built = model((m) => {
      const kappa = m.sample('kappa', Gamma({ shape: 2, rate: 1 }));
      const variance = v.select(v.positions(time).gt(0), constant([time], variances).div(kappa), 1);
      m.sample('x', field(variance));
      m.sample('y', RandomWalk({ variance }, { over: time }), [core, time]);
    })();
    expect(['x', 'y'].map((name) => colour(blockOf(built, [name])).colours)).toEqual([4, 2]);
    const { name, parameters } = findConditional(built, ['kappa']).build().distribution;
    expect(name).toBe('Gamma');
    const inputs = { x: 0, y: 0 };
    expect(v.evaluate({ shape: parameters.shape }, { inputs }).shape.values[0]).toBeCloseTo(2 + 12 / 2, 12);
  });

  test('refuses an upper factor, and a variance that differs across a correlated axis', () => {
    const axes = { over: time, row: core, column: other };
    const upper = constant([core, other], [1, 1, 0, 1]);
    expect(() => RandomWalk({ variance: 1, cholesky: upper }, axes)).toThrow(/lower triangular/);
    expect(() => field(constant([core], [1, 2]))).toThrow(/cannot vary along 'core'/);
  });
});

describe('the chain rule', () => {
  const lagged = model((m, { lag, size = 5 }) => {
    const t = m.axis('t', size);
    const x = m.sample('x', v.Flat(), [core, t]);
    m.factor(
      'steps',
      x
        .sub(x.shift(t, lag, 0).mul(-0.7))
        .square()
        .sum()
        .mul(m.sample('rate', Gamma({ shape: 2, rate: 1 })))
        .neg(),
    );
    m.observe('y', Normal(x, 1), 1);
  });

  test('finds a chain however it is written and however long, and leaves longer lags to the dense rule', () => {
    expect(familyOf(lagged({ lag: 1, size: 2000 }), 'x')).toBe('TridiagonalNormal');
    expect(familyOf(lagged({ lag: 2 }), 'x')).toBe('MultivariateNormal');
    expect(() => integrateOut(lagged({ lag: 2 }), 'x')).toThrow(/not shown to be a Gaussian chain/);
  });

  test('passes the check with a negative correlation, and can be sent to a worker', async () => {
    const built = lagged({ lag: 1 });
    const plan = [collapsed('rate', { chain: 'x' })];
    const samples = await v.sample(built, { plan, chains: 1, warmup: 0, draws: 5, warn: false });
    expect(samples.kernels.map(({ kernel }) => kernel)).toEqual(['metropolis', 'gibbs']);
    expect(unpack(pack(findConditional(built, ['x']).build())).distribution.name).toBe('TridiagonalNormal');
  });

  test('keeps what the data say across a step of variance 1e-20', async () => {
    const tied = model((m) => {
      const x = m.sample('x', RandomWalk({ variance: 1e-20 }, { over: time }));
      m.observe('y', Normal(x, 2), [1, 2, 3, 10]);
    })();
    const samples = await v.sample(tied, { plan: [gibbs('x')], warmup: 0, warn: false });
    const [{ mean, sd }] = v.summarise(samples);
    expect(Math.abs(mean - 4)).toBeLessThan(4.5 / Math.sqrt(4000));
    expect(Math.abs(sd - 1)).toBeLessThan(4.5 / Math.sqrt(8000));
  });
});

describe('a chain integrated out', () => {
  test('leaves the marginal density of the data, and its gradient', () => {
    const y = [0.4, 2, 1.1, -0.7];
    const marginal = integrateOut(
      model((m) => {
        const sd = m.sample('sd', v.Flat({ lower: 0 }));
        const x = m.sample(
          'x',
          RandomWalk({ start: 3, variance: constant([time], variances) }, { over: time }),
        );
        m.observe('y', Normal(m.derive('twice', x.mul(2)), sd), y);
      })(),
      'x',
    );
    const exact = (sd) => dense([6, 6, 6, 6], (i, j) => 4 * upTo(i, j) + (i === j) * sd * sd, y);
    expect(marginal.logDensity({ sd: 0.8 })).toBeCloseTo(exact(0.8), 10);
    expect(marginal.gradient({ sd: 0.8 }).sd.values[0]).toBeCloseTo(
      (exact(0.8001) - exact(0.7999)) / 2e-4,
      5,
    );
    expect(marginal.variables.map(({ name }) => name)).toEqual(['sd', 'x']);
  });

  test('lets outliers, switches, drifts and a global scale be updated without it', () => {
    const built = model((m) => {
      const scale = m.sample('scale', Gamma({ shape: 4, rate: 4 }));
      const jumps = m.sample('jumps', Bernoulli(0.3), [time]);
      const noise = m.sample('noise', Gamma({ shape: 3, rate: 2 }), [time]);
      const bias = m.sample('bias', Normal(0, 1), [time]);
      const x = m.sample('x', RandomWalk({ start: 1, variance: jumps.mul(5).add(scale) }, { over: time }), [
        core,
        time,
      ]);
      m.sample('child', Normal(x.at(time, 2), 2));
      m.observe('y', Normal(x.add(bias), noise), 0);
    })();
    const plan = [
      collapsed('jumps', 'noise', 'bias', 'scale', 'child', { chain: 'x', repeat: { jumps: 2 } }),
    ];
    expect(geweke(built, plan, { length: 30 }).worst).toBeLessThan(GEWEKE_LIMIT);
  });

  const regimes = (groups) =>
    model((m) => {
      const [t, g] = [m.axis('t', 7), m.axis('g', groups)];
      const gap = constant([t], [0.1, 0.1, 2, 2, 2, 0.1, 0.1]);
      const high = m.sample('high', Bernoulli(0.4), [t]);
      const variance = m.sample('jumps', Bernoulli(0.2), [t]).add(0.2);
      const x = m.sample('x', RandomWalk({ start: 0, variance }, { over: t }), [t, g]);
      m.observe('y', Normal(x.add(high.mul(gap)), 1), 0);
    })();

  test.each([1, 4])('keeps the joint distribution of %i chains with repeats on some stretches', (groups) => {
    const plan = [collapsed('high', 'jumps', { chain: 'x', repeat: 4 })];
    const uneven = vi.spyOn(KERNELS, 'collapsed').mockImplementation((spec, runtime) => {
      const kernel = sweepKernel(spec, runtime);
      return { ...kernel, init: () => ({ ...kernel.init(), depths: Int32Array.of(1, 2, 4, 1, 4, 3, 1) }) };
    });
    const { worst } = geweke(regimes(groups), plan, { length: 30, warmup: 0 });
    uneven.mockRestore();
    expect(worst).toBeLessThan(GEWEKE_LIMIT);
  });

  test('gives the repeats to the stretch that mixes slowly, and only after enough warm-up', () => {
    const built = model((m) => {
      const t = m.axis('t', 30);
      const gap = constant(
        [t],
        Array.from({ length: 30 }, (_, i) => (i >= 24 ? 2.5 : 0.1)),
      );
      const side = m.sample('side', Bernoulli(0.5), [t]).sub(0.5);
      const x = m.sample('x', RandomWalk({ variance: 0.5 }, { over: t }), [t]);
      m.observe('y', Normal(x.add(side.mul(gap)), 0.7), 0);
    })();
    const depthsAfter = (warmup) => {
      const values = { side: new Float64Array(30), x: new Float64Array(30) };
      const [{ spec }] = collapsed('side', { chain: 'x', repeat: 3 }).prepare(built, [values]);
      const kernel = sweepKernel(spec, { values });
      const moment = { random: v.createRandom(1), iteration: 0, warmup };
      const state = kernel.init(moment);
      for (; moment.iteration < warmup + 200; moment.iteration++)
        kernel.step(state, moment, new Float64Array(2));
      return [...state.depths];
    };
    const depths = depthsAfter(2000);
    expect(depths.slice(0, 12)).toEqual(Array(12).fill(1));
    expect(depths.slice(26)).toEqual(Array(4).fill(3));
    expect(depthsAfter(100)).toEqual(Array(30).fill(3));
  });

  test('is drawn only for kept draws, unless another step reads it', async () => {
    const drawsOfChain = async (plan) => {
      const settings = { plan, chains: 1, warmup: 0, draws: 20, thin: 5, warn: false };
      const fit = await v.sample(regimes(1), settings);
      expect(new Set(fit.get('x').values).size).toBe(20 * 7);
      return fit.kernels.find(({ variables }) => variables.includes('x')).evaluations;
    };
    expect(await drawsOfChain([collapsed('high', 'jumps', { chain: 'x' })])).toBe(20);
    expect(await drawsOfChain([collapsed('high', { chain: 'x' }), gibbs('jumps')])).toBe(100);
  });

  test('must be named, apart from the variables to update', () => {
    expect(() => collapsed('a')).toThrow(/needs the name of the chain/);
    expect(() => collapsed('a', { chain: 'x', repeat: { b: 2 } })).toThrow(/'repeat' names 'b'/);
    expect(() => collapsed('a', { chain: 'x', repeat: { a: 0 } })).toThrow(/whole number/);
  });
});
