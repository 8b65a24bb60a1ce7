import { expect, it } from 'vitest';
import { mcseMean, model, Normal, nuts, posteriorPredictive, sample } from '../../../index.js';

const pair = model((m) => {
  const mean = m.sample('mean', Normal(0, 1), [m.axis('group', 2)]);
  m.observe('y', Normal(m.derive('same', mean), 1), [4, -8]);
})();
const options = { plan: [nuts('mean')], warn: false };

it('matches the conjugate predictive, N(y / 2, 3 / 2)', async () => {
  const samples = await sample(pair, options);
  const { y, ...others } = posteriorPredictive(samples);
  expect(others).toEqual({});
  expect(y.axes.map(({ name, size }) => [name, size])).toEqual([
    ['draw', 4000],
    ['group', 2],
  ]);
  [2, -4].forEach((centre, group) => {
    const errors = y.values.filter((_, i) => i % 2 === group).map((value) => value - centre);
    for (const deviations of [errors, errors.map((error) => error * error - 1.5)]) {
      expect(Math.abs(deviations.reduce((a, b) => a + b) / 4000)).toBeLessThan(4.5 * mcseMean([deviations]));
    }
  });
  const few = (seed) => posteriorPredictive(samples, { seed, draws: 5 }).y.values;
  expect(few(1)).toHaveLength(10);
  expect(few(1)).toEqual(few(1));
  expect(few(1)).not.toEqual(few(2));
  expect(() => posteriorPredictive(samples, { draws: 0 })).toThrow("'draws' is 0");
});

it('needs every unknown', async () => {
  const samples = await sample(pair, { ...options, warmup: 0, draws: 1, record: ['same'] });
  expect(() => posteriorPredictive(samples)).toThrow("needs the draws of 'mean'");
});
