// A tiny simulated problem, against importance sampling from the prior with every z enumerated.
import { expect, it } from 'vitest';
import { createRandom, reconstruct } from '../../../index.js';
import { createContext } from '../../../models/run.js';
import { fitAlone } from '../../../models/zim-dp/fit.js';
import { zimDp } from '../../../models/zim-dp/zim-dp.js';
import { range, total } from '../../dsl/backends/harness.js';
import { problemOf, setsOf } from './harness.js';

const rows = [
  [5, 0, 1],
  [2, 3, 0],
  [0, 6, 0],
];
const [training] = setsOf(rows, [-1, 0, 1]);
const core = { samples: ['a'], taxa: training.taxa, rows: [[4, 0, 2]] };
const options = { components: 2, concentration: 1 };

const rising = (a, n) => (n === 0 ? 1 : (a + (n - 1)) * rising(a, n - 1));

/** The Dirichlet-multinomial likelihood of each set of taxa that may be present, up to a constant. */
function ways(y, shapes) {
  const [own, count] = [y.reduce((product, n, k) => product * rising(shapes[k], n), 1), total(y)];
  return range(8).flatMap((absent) => {
    if (y.some((n, k) => n > 0 && (absent >> k) & 1)) return [];
    const sum = total(shapes.filter((_, k) => !((absent >> k) & 1)));
    return [{ absent, sum, weight: own / rising(sum, count) }];
  });
}
const likelihood = (y, shapes) => total(ways(y, shapes).map(({ weight }) => weight));

const random = createRandom(1, 'importance');
const grid = range(25, (i) => (i - 12) / 3);
const particles = range(8000, () => {
  function atom() {
    const tolerance = 3 / random.gamma(4);
    const optimum = tolerance * random.normal();
    return (x) =>
      Math.exp(-0.5 * ((x - optimum) / tolerance) ** 2) / tolerance / Math.sqrt(2 * Math.PI) + 1e-30;
  }
  const curves = range(3, () => [atom()]).map(([first]) => [first, random.uniform() < 0.5 ? first : atom()]);
  const at = (x) => curves.map(([a, b]) => a(x) + b(x));
  const weight = rows.reduce((product, y, site) => product * likelihood(y, at(site - 1)), 1);
  const posterior = grid.map((x) => Math.exp((-x * x) / 2) * likelihood(core.rows[0], at(x)));
  const first = ways(rows[0], at(-1));
  const given = (of) =>
    total(first.map((way) => way.weight * of(way))) / total(first.map((way) => way.weight));
  return {
    weight,
    evidence: total(posterior),
    x: total(posterior.map((p, i) => p * grid[i])) / total(posterior),
    responses: [-1, 0, 1].map(at),
    absence: given(({ absent }) => (absent >> 1) & 1),
    replicate: given(({ sum }) => (6 * (5 + at(-1)[0])) / (6 + sum)),
  };
});

function expectAgreement([mean, error], of, joint) {
  const weights = particles.map(({ weight, evidence }) => (joint ? weight * evidence : weight));
  const sum = total(weights);
  const exact = total(particles.map((each, i) => weights[i] * of(each))) / sum;
  const variance = total(particles.map((each, i) => (weights[i] * (of(each) - exact)) ** 2)) / sum ** 2;
  expect(Math.abs(mean - exact)).toBeLessThan(4.5 * Math.sqrt(variance + error ** 2));
}
const estimateIn = (summary, name) =>
  summary.filter((row) => row[0] === name).flatMap((row) => [row[1], row[3]]);

it.each([
  ['marginal', 'cut'],
  ['marginal', 'joint'],
  ['paper', 'joint'],
])('the plan %s with feedback=%s gives the exact posterior', async (plan, feedback) => {
  const tables = {};
  await reconstruct(zimDp, training, core, {
    options: { ...options, plan, feedback },
    sampler: { chains: 2, warmup: 300, draws: 1500 },
    warn() {},
    onTable: ({ name, rows }) => void (tables[name] = [...rows]),
  });
  const joint = feedback === 'joint';
  expectAgreement(estimateIn(tables.summary, 'x[a]'), ({ x }) => x, joint);
  for (const [p, probe] of ['low', 'middle', 'high'].entries()) {
    for (const k of range(3))
      expectAgreement(
        estimateIn(tables.summary, `response[t${k},${probe}]`),
        ({ responses }) => responses[p][k],
        joint,
      );
  }
  // From 400 draws, whose sds are below 1.3 and 0.2.
  expectAgreement([tables.counts[0][3], 1.3 / 20], ({ replicate }) => replicate, joint);
  expectAgreement([tables.counts[1][7], 0.2 / 20], ({ absence }) => absence, joint);
  // A taxon that was counted has z = 0, and so π is Beta(1, 2).
  [0, 1 / 3, 1 - Math.sqrt(0.975), 1 - Math.sqrt(0.025)].forEach((expected, i) =>
    expect(tables.counts[0][7 + i]).toBeCloseTo(expected, 12),
  );
  expect(tables.responses[0].slice(0, 2)).toEqual(['t0', -1]);
  expectAgreement([tables.responses[0][2], 0.02], ({ responses }) => responses[0][0], joint);
  expect(tables.components[1][2] + 1).toBeCloseTo(estimateIn(tables.summary, 'components[t0]')[0], 10);
});

it('keeps the counts of a site that is left out in the model, whatever the feedback', async () => {
  const context = await createContext({ sampler: { chains: 1, warmup: 20, draws: 20 }, warn: false });
  const run = (feedback, role) =>
    fitAlone(problemOf([training], { ...options, feedback }), context).reconstruct(core, role);
  expect((await run('cut', 'training')).posteriors).toEqual((await run('joint', 'core')).posteriors);
});
