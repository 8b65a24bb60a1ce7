import { expect, it } from 'vitest';
import { Bernoulli, createRandom, diagnose, logAddExp, model, Normal, nuts, sample } from '../../../index.js';
import { runOf, series } from './synthetic.js';

const random = createRandom(1);
const good = () => series(random, 1000, 0.3);
const every = (period) => Array.from({ length: 1000 }, (_, i) => Number(i % period === 0));
const saying = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

it('is silent on a good run of many parameters, with a derived constant', () => {
  const extra = (chain) => ({
    derived: every(2).map(() => 1 + chain * Number.EPSILON),
    energy: good(),
    lp__: good(),
  });
  expect(diagnose(runOf(() => series(random, 1000, 0.5), { size: 1000, extra }))).toEqual([]);
});

it('finds one bad parameter among many, in location or in scale', () => {
  for (const spoil of [(x) => x + 0.7, (x) => 2.5 * x]) {
    const run = runOf((chain, k) => (k === 41 && chain === 2 ? good().map(spoil) : good()), { size: 200 });
    expect(diagnose(run)[0]).toMatch(
      /not converged: R-hat is too high for 1 of 200 parameters \(a\[42\] 1\./,
    );
  }
});

it('tells slow mixing and drift from modes', () => {
  const slow = diagnose(runOf(() => series(random, 1000, 0.998), { size: 20 }));
  expect(slow).toEqual(saying(/R-hat/, /effective sample size is below 400 for 20 of 20.*Try \d+ draws/));
  const drifting = runOf((chain) => good().map((x, i) => x + 100 * chain + i / 50));
  expect(diagnose(drifting)).toEqual(saying(/R-hat/, /effective sample size/));
});

it('sees modes in a marginal, a discrete variable or the log density', () => {
  const marginal = runOf((chain) => good().map((x) => x / 100 + (chain % 2 ? 5.5 : -5.5)));
  expect(diagnose(marginal)[0]).toMatch(
    /modes\. They put a\[1\] near -5\.\d+ in chains 1, 3 and near 5\.\d+ in chains 2, 4/,
  );
  const discrete = runOf((chain) => Array(200).fill(Number(chain === 3)), { prior: Bernoulli(0.5) });
  expect(diagnose(discrete)[0]).toMatch(/modes.*near 1 in chain 4/);
  const heights = runOf(good, { extra: (chain) => ({ lp__: good().map((x) => x - (chain ? 0 : 240.5)) }) });
  expect(diagnose(heights)).toEqual(saying(/modes\. They put the log density near -240\.\d in chain 1 and/));
});

it('sees a stuck chain, but not in a discrete variable that is certain', () => {
  expect(diagnose(runOf((chain) => (chain === 1 ? Array(1000).fill(0.3) : good())))[0]).toMatch(
    /stuck in chain 2, where a\[1\]/,
  );
  expect(diagnose(runOf(() => Array(1000).fill(0.3)))).toEqual(saying(/stuck in chains 1, 2, 3, 4/));
  expect(diagnose(runOf(() => Array(1000).fill(1), { prior: Bernoulli(0.5) }))).toEqual([]);
});

it('says when there are too few draws', () => {
  for (const draws of [1, 99])
    expect(diagnose(runOf(() => series(random, draws)))).toEqual(saying(/Too few draws/));
});

it.each([
  [{ divergent: every(500) }, /nuts\(a\) diverged in 8 of 4000/],
  [{ saturated: every(10) }, /depth limit in 400 of 4000/],
  [{ failures: every(1000) }, /numerical failure in 4 of 4000/],
  [{ energy: series(random, 1000, 0.95) }, /E-BFMI below 0.3 in chains 1, 2, 3, 4/],
  [{ derived: good().map(Math.log) }, /Some draws of derived are infinite or not numbers/],
])('reports fault %#', (extra, pattern) => {
  expect(diagnose(runOf(good, { extra: () => extra }))).toEqual(saying(pattern));
});

it('is heard at the end of a run', async () => {
  const twoPeaks = model((m) => {
    const x = m.sample('x', Normal(0, 100));
    m.factor('peaks', logAddExp(Normal(-30, 1).logDensity(x), Normal(30, 1).logDensity(x)));
  })();
  async function heard(options) {
    const warnings = [];
    const init = (chain) => ({ x: chain < 2 ? -30 : 30 });
    await sample(twoPeaks, {
      plan: [nuts('x')],
      init,
      warn: (message) => warnings.push(message),
      ...options,
    });
    return warnings.join('\n');
  }
  expect(await heard({})).toContain('different modes');
  expect(await heard({ plan: [nuts('x', { maxDepth: 1 })] })).toContain('depth limit');
  expect(await heard({ init: { x: 30 } })).toBe('');
});
