import { expect, it } from 'vitest';
import { lgamma } from '../../../dsl/graph/special.js';
import {
  bummer,
  calibration,
  createRandom,
  crossValidate,
  posteriorMean,
  reconstruct,
} from '../../../index.js';
import { readCsv, workspace } from '../../cli/harness.js';
import { lakes, toy } from '../toy.js';

const training = {
  samples: ['a', 'b', 'c', 'd', 'e'],
  taxa: ['cold', 'mild', 'warm', 'never'],
  rows: [
    [6, 2, 0, 0],
    [4, 3, 1, 0],
    [2, 4, 2, 0],
    [1, 2, 4, 0],
    [0, 2, 5, 0],
  ],
  variable: 'T',
  environment: [2, 4, 5, 6, 8],
};
const core = {
  samples: ['top', 'alien', 'base'],
  taxa: ['warm', 'cold', 'alien'],
  rows: [
    [7.5, 1, 0],
    [0, 0, 3],
    [2, 9, 1],
  ],
};
const quiet = { warn() {}, sampler: { chains: 2, warmup: 150, draws: 100 } };

async function run(options, settings = quiet, samples = core, sites = training) {
  const tables = [];
  const onTable = (table) => void tables.push(table);
  const result = await reconstruct(bummer, sites, samples, {
    ...settings,
    options: { percentages: false, ...options },
    onTable,
  });
  expect(tables.map(({ name }) => name)).toEqual(['summary']);
  return { ...result, rows: Object.fromEntries(tables[0].rows.map(([name, ...figures]) => [name, figures])) };
}

const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Up to a constant. */
function likelihood(counts, x, responses) {
  const lambda = responses.map(([alpha, beta, gamma]) => alpha * Math.exp(-(((beta - x) / gamma) ** 2)));
  const rising = (a, n) => (n > 0 ? lgamma(a + n) - lgamma(a) : 0);
  return (
    Math.exp(sum(lambda.map((each, j) => rising(each, counts[j]))) - rising(sum(lambda), sum(counts))) || 0
  );
}

/** The cut by rejection from the prior, with no chain and no compiled code: the first two moments, and their errors. */
function cutByRejection(counts, among) {
  const random = createRandom(1);
  const { rows, environment } = training;
  const sd = Math.sqrt(5);
  const optima = [0, 1, 2].map(
    (j) => sum(rows.map((row, i) => row[j] * environment[i])) / sum(rows.map((row) => row[j])),
  );
  const proposals = Array.from({ length: 60_000 }, () => {
    const responses = optima.map((optimum) => [
      0.1 + 59.9 * random.uniform(),
      optimum + sd * random.normal(),
      (random.gamma(9) * sd) / 6,
    ]);
    return {
      responses,
      weight: rows.reduce(
        (product, row, i) => product * likelihood(row.slice(0, 3), environment[i], responses),
        1,
      ),
    };
  });
  const most = proposals.reduce((best, { weight }) => Math.max(best, weight), 0);
  const points = Array.from({ length: 150 }, (_, k) => -10 + 0.2 * k);
  const moments = proposals
    .filter(({ weight }) => random.uniform() * most < weight)
    .map(({ responses }) => {
      const heights = points.map(
        (x) =>
          Math.exp(-((x - 5) ** 2) / 10) *
          likelihood(
            counts,
            x,
            among.map((j) => responses[j]),
          ),
      );
      return [1, 2].map(
        (power) => sum(heights.map((height, k) => height * points[k] ** power)) / sum(heights),
      );
    });
  const mean = sum(moments.map(([first]) => first)) / moments.length;
  const squares = moments.map(([first, second]) => second - 2 * mean * first + mean ** 2);
  const variance = sum(squares) / moments.length;
  const spread = (values, centre) =>
    Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / values.length);
  return {
    mean,
    variance,
    count: moments.length,
    meanSpread: spread(
      moments.map(([first]) => first),
      mean,
    ),
    varianceSpread: spread(squares, variance),
  };
}

it.each([
  ['occurring', [9, 2], [0, 2]],
  ['all', [9, 0, 2], [0, 1, 2]],
])('the cut over %s taxa matches an independent computation', async (coreTaxa, counts, among) => {
  const { rows } = await run({ coreTaxa, cutDraws: 4000 }, { warn() {} });
  const [mean, sd, mcse, , , , essBulk, essTail] = rows['x[base]'];
  const expected = cutByRejection(counts, among);
  expect(expected.count).toBeGreaterThan(200);
  expect(Math.abs(mean - expected.mean)).toBeLessThan(
    4.5 * Math.hypot(mcse, expected.meanSpread / Math.sqrt(expected.count)),
  );
  const error = expected.varianceSpread * Math.sqrt(1 / expected.count + 1 / Math.min(essBulk, essTail));
  expect(Math.abs(sd ** 2 - expected.variance)).toBeLessThan(4.5 * error);
});

it('lets the core change the responses only when joint', async () => {
  const other = {
    ...core,
    rows: [
      [1, 1, 0],
      [0, 0, 3],
      [2, 9, 1],
    ],
  };
  const [first, second] = [await run({}), await run({}, quiet, other)];
  expect(first.rows['beta[warm]']).toEqual(second.rows['beta[warm]']);
  expect(first.rows['x[base]'][0]).toBeCloseTo(second.rows['x[base]'][0], 6);
  const joint = await run({ feedback: 'joint' });
  expect(joint.rows['beta[warm]']).not.toEqual(
    (await run({ feedback: 'joint' }, quiet, other)).rows['beta[warm]'],
  );
  expect(joint.posteriors.map((posterior) => posterior?.kind)).toEqual(['draws', undefined, 'draws']);
  expect(posteriorMean(joint.posteriors[2])).toBeCloseTo(joint.rows['x[base]'][0], 12);
  expect(Object.keys(joint.rows)).toEqual(Object.keys(first.rows));
});

it("scales its priors and its grid to the variable's units", async () => {
  const settings = { warn() {} };
  const scaled = { ...training, environment: training.environment.map((x) => 1000 + x / 100) };
  const [[mean, , mcse], [other, , otherMcse]] = [
    await run({}, settings),
    await run({}, settings, core, scaled),
  ].map(({ rows }) => rows['x[top]']);
  expect(Math.abs(100 * (other - 1000) - mean)).toBeLessThan(4.5 * Math.hypot(mcse, 100 * otherMcse));
  const [centre, sd] = (await run({ prior: [4.321, 1e-4] })).rows['x[top]'];
  expect([centre, sd / 1e-4]).toEqual([expect.closeTo(4.321, 6), expect.closeTo(1, 4)]);
  expect((await run({ gridPoints: 20 })).warnings.join()).toContain('grid is too coarse');
});

it('predicts a left-out site from a refit, over all taxa', async () => {
  const options = { percentages: false, coreTaxa: 'all' };
  const { posteriors } = await crossValidate(bummer, training, { ...quiet, options: { percentages: false } });
  const rest = {
    ...training,
    samples: training.samples.slice(1),
    rows: training.rows.slice(1),
    environment: training.environment.slice(1),
  };
  const site = { samples: ['a'], taxa: training.taxa, rows: training.rows.slice(0, 1) };
  const seed = createRandom(1, 'fold', 0).integer(2 ** 32);
  expect(posteriors[0]).toEqual(
    (await reconstruct(bummer, rest, site, { ...quiet, options, seed })).posteriors[0],
  );
});

it("gives each fold a seed of its own, and gathers the folds' warnings by kind", async () => {
  const seeds = new Set();
  const noisy = calibration({
    ...toy,
    fit(sites, options, context) {
      seeds.add(context.seed);
      context.warn('Always.');
      if (sites.samples.length < 4) context.warn(`It diverged in ${context.seed} draws.`);
      if (!sites.samples.includes('c')) context.warn('It is stuck.');
      return toy.fit(sites, options, context);
    },
  });
  expect((await crossValidate(noisy, lakes, { warn() {} })).warnings).toEqual([
    'Always.',
    expect.stringMatching(/^In 4 of 4 folds \(without 'a', 'b', 'c', 'd'\), as in the first: It diverged/),
    "In 1 of 4 folds (without 'c'): It is stuck.",
  ]);
  expect(seeds.size).toBe(5);
});

it.each(['cut', 'joint'])('writes summary.csv from both commands with feedback=%s', async (feedback) => {
  const flags = [
    '--model',
    'bummer',
    '--set',
    `feedback=${feedback}`,
    '--chains',
    '2',
    '--warmup',
    '50',
    '--draws',
    '20',
    '--workers',
    '1',
  ];
  for (const [command, last] of [
    ['reconstruct', 'x[1e2]'],
    ['validate', 'x[d]'],
  ]) {
    const space = workspace();
    const { code, stderr } = await space[command](...flags);
    expect(code, stderr).toBe(0);
    expect(stderr.match(/note: Plan: nuts\(alpha, beta, gamma/g)).toHaveLength(1);
    expect(stderr.match(/Too few draws to tell whether the run has converged: 20 per/g)).toHaveLength(1);
    expect(stderr).not.toContain('ignores');
    expect(readCsv(space.path('out/summary.csv')).at(-1).parameter).toBe(last);
  }
});
