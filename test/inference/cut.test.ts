import { expect, test } from 'vitest';
import {
  axis,
  cut,
  Flat,
  gibbs,
  metropolis,
  model,
  Normal,
  sample,
  summarise,
  Uniform,
} from '../../index.js';

const tensor = (values, ...axes) => ({
  axes: [axis('row', values.length), ...axes],
  values: Float64Array.from(values.flat(2)),
});
const from = { a: tensor([-4, 0, 10]) };
const linked = model((m, prior) => {
  const a = m.sample('a', prior);
  m.observe('y', Normal(m.sample('b', Normal(a, 1)), 1), 2);
});

test('gives the cut distribution, whatever the prior of the variable and the place of the step', async () => {
  const run = (prior, plan) => sample(linked(prior), { plan, warn: expect.unreachable });
  const samples = await run(Flat(), [cut('a', { from }), gibbs('b')]);
  // Given a, b is normal with mean (a + 2) / 2 and variance 1/2; a has mean 2 and variance 104/3.
  const [{ mean, sd, mcseMean }] = summarise(samples, ['b']);
  expect(Math.abs(mean - 2)).toBeLessThan(4.5 * mcseMean);
  expect(sd / Math.sqrt(104 / 12 + 0.5)).toBeCloseTo(1, 1);
  const { row } = samples.kernels[0].statistics;
  expect(samples.get('a').values).toEqual(row.values.map((i) => from.a.values[i]));

  const ruledOut = await run(Uniform(100, 101), [gibbs('b'), cut('a', { from })]);
  expect(ruledOut.get('b').values).toEqual(samples.get('b').values);
  expect(ruledOut.logDensity.values).toEqual(samples.logDensity.values);
});

test('a kept draw is the last before a replacement, so that a slow kernel has settled', async () => {
  const lag = async (every) => {
    const plan = [cut('a', { from, every }), metropolis('b', { proposal: ({ b }) => Normal(b, 1.5) })];
    const samples = await sample(linked(Flat()), { plan, warmup: 61, draws: 100, thin: 60, warn: false });
    const [a, b] = ['a', 'b'].map((name) => samples.get(name).values);
    return b.reduce((sum, value, i) => sum + (value - (a[i] + 2) / 2) ** 2, 0) / b.length;
  };
  expect(Math.abs((await lag(undefined)) - 0.5)).toBeLessThan(4.5 * Math.sqrt(0.5 / 400));
  expect(await lag(1)).toBeGreaterThan(2);
});

test('takes whole rows of an earlier run, matching axes by name, and does not judge them', async () => {
  const [i, j] = [axis('i', ['p', 'q']), axis('j', 3)];
  const pair = model((m, axes) => {
    const a = m.sample('a', Normal(m.data('centre', [i, j], [0, 1, 2, 3, 4, 5]), 0.01), axes);
    m.sample('b', Normal(a.sum(), 1));
    m.sample('c', Normal(0, 1));
  });
  const short = { plan: [gibbs('a'), gibbs('b'), gibbs('c')], chains: 1, warmup: 0, draws: 1, warn: false };
  const earlier = await sample(pair([i, j]), short);
  const plan = [cut('a', 'b', { from: earlier }), gibbs('c')];
  const later = await sample(pair([j, i]), { plan, warn: expect.unreachable });
  expect(Array.from(later.get('a').values.slice(0, 6), (x) => Math.round(Math.abs(x)))).toEqual([
    0, 3, 1, 4, 2, 5,
  ]);
  expect(new Set(later.get('b').values)).toEqual(new Set(earlier.get('b').values));
});

test.each([
  [() => [cut('a', {}), gibbs('b')], /needs the draws/],
  [() => [cut('a', { from, every: 0 }), gibbs('b')], /'every' is 0/],
  [() => [cut('a', { from }), gibbs('a', 'b')], /cannot move them too/],
  [() => [cut('b', { from }), gibbs('a')], /no draws of 'b'/],
  [() => [cut('a', { from: { a: [1, 2] } }), gibbs('b')], /must be a tensor/],
  [() => [cut('a', { from: { a: tensor([1, NaN]) } }), gibbs('b')], /a is NaN in draw 2/],
  [() => [cut('a', { from: { a: tensor([[1, 2]], axis('k', 2)) } }), gibbs('b')], /same shape/],
  [() => [cut('a', 'b', { from: { ...from, b: tensor([1]) } })], /equally many/],
])('refuses mistake %#', async (plan, message) => {
  await expect(async () => sample(linked(Flat()), { plan: plan() })).rejects.toThrow(message);
});
