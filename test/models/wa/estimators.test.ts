import { describe, expect, test } from 'vitest';
import { InputError } from '../../../dsl/index.js';
import { pls } from '../../../models/wa/pls.js';
import { wa } from '../../../models/wa/wa.js';
import { wapls } from '../../../models/wa/wapls.js';
import { column, expectClose, pickSites, run, simulate, trainingSet } from './harness.js';

const FORMS = [
  ['WA', wa, {}],
  ['classical WA, unseen at the mean', wa, { deshrinking: 'classical', unseenTaxa: 'mean' }],
  ['tolerance-weighted WA', wa, { toleranceWeighting: true }],
  ['WA-PLS', wapls, { components: 3 }],
  ['tolerance-weighted WA-PLS', wapls, { components: 3, toleranceWeighting: true }],
  ['the same, unseen at the mean', wapls, { components: 2, toleranceWeighting: true, unseenTaxa: 'mean' }],
  ['PLS', pls, { components: 3 }],
];

/** Simulated taxa, and those on which a downdate could go wrong. */
function awkward() {
  const { rows, environment } = simulate(12, 6);
  const extra = (i) => [
    0, // never seen
    i === 2 ? 7.3 : 0, // unseen in one fold
    i === 3 ? 4.1 : i === 4 ? 5.7 : 0, // without a tolerance in two folds
    i === 5 ? 60 : i === 6 || i === 7 ? 1e-11 : 0, // nearly all at one site
    i === 8 ? 0.4 : 0.3, // constant in one fold
  ];
  return trainingSet(
    rows.map((row, i) => [...row, ...extra(i)]),
    environment,
  );
}

/** Absolute up to 10, relative beyond: without site 6, PLS divides by an sd near 1e-12 and predicts about 1e12. */
function expectSameDigits(actual, expected, tolerance) {
  const scaled = (values) => values.map((value, i) => value / Math.max(1, Math.abs(expected[i]) / 10));
  expectClose(scaled(actual), scaled(expected), tolerance);
}

describe.each(FORMS)('%s', (_, model, options) => {
  test('leave-one-out equals a refit without each site', async () => {
    const training = awkward();
    const refits = [];
    for (const left of training.rows.keys()) {
      const fold = pickSites(training, (i) => i !== left);
      refits.push((await run(model, fold, options, { cores: [training] })).cores[0][left]);
    }
    expectSameDigits((await run(model, training, options)).leaveOneOut, refits, 1e-10);
  });

  // tfjs works in float32: 1e-3 is 0.03% of the gradient.
  test.each([
    ['reference', 1e-10],
    ['tfjs', 1e-3],
  ])('%s agrees with wasm', async (backend, tolerance) => {
    const [expected, actual] = [
      await run(model, awkward(), options),
      await run(model, awkward(), options, { backend }),
    ];
    expectClose(actual.apparent, expected.apparent, tolerance);
    expectSameDigits(actual.leaveOneOut, expected.leaveOneOut, tolerance);
  });

  test('taxa match by name, and a sample with no usable taxon has no posterior', async () => {
    const training = awkward();
    const reversed = {
      ...training,
      taxa: training.taxa.toReversed(),
      rows: training.rows.map((row) => row.toReversed()),
    };
    const unusable = {
      samples: ['a', 'b'],
      taxa: ['taxon 1', 'taxon 7', 'new'],
      rows: [
        [0, 0, 0],
        [0, 5, 5],
      ],
    };
    const { apparent, cores, tables } = await run(model, training, options, { cores: [reversed, unusable] });
    expect(cores).toEqual([apparent, [undefined, undefined]]);
    expect(Object.values(tables.coefficients[6]).filter((cell) => cell !== undefined)).toEqual(['taxon 7']);
  });
});

describe('closed forms', () => {
  // The optima are 4/3 and 8/3, so the sites' averages are 4/3, 2 and 8/3.
  const line = trainingSet(
    [
      [2, 0],
      [1, 1],
      [0, 2],
    ],
    [1, 2, 3],
  );
  const core = { samples: ['a'], taxa: ['taxon 2', 'new'], rows: [[1, 3]] };

  test('WA by hand', async () => {
    const { tables, cores } = await run(wa, line, {}, { cores: [core] });
    expectClose(column(tables.coefficients, 'optimum'), [4 / 3, 8 / 3], 1e-12);
    expectClose(column(tables.coefficients, 'n2'), [1.8, 1.8], 1e-12);
    expectClose(column(tables.coefficients, 'tolerance'), [Math.SQRT1_2, Math.SQRT1_2], 1e-12);
    expectClose([tables.deshrinking[0].intercept, tables.deshrinking[0].slope], [-1, 1.5], 1e-12);
    expectClose(cores[0], [3], 1e-12);
  });

  test('the tolerance of a taxon at two sites is their distance over √2, however unequal its abundances', async () => {
    const lopsided = trainingSet(
      [
        [60, 1],
        [1e-13, 2],
        [0, 3],
      ],
      [5.1, 6.1, 8],
    );
    const { tables } = await run(wa, lopsided);
    expectClose([tables.coefficients[0].tolerance], [Math.SQRT1_2], 1e-12);
  });

  test.each([wa, wapls])(
    '$name places a taxon known only from the core at the mean, if asked',
    async (model) => {
      const { cores } = await run(model, line, { unseenTaxa: 'mean' }, { cores: [core] });
      expectClose(cores[0], [(1 * 3 + 3 * 2) / 4], 1e-12);
    },
  );

  test('with equal site totals, one WA-PLS component is inverse WA', async () => {
    const { rows, environment } = simulate(25, 8);
    const shares = rows.map((row) => row.map((y) => y / row.reduce((a, b) => a + b)));
    const training = trainingSet(shares, environment);
    const one = await run(wapls, training, { components: 1 });
    expectClose(one.leaveOneOut, (await run(wa, training)).leaveOneOut, 1e-10);
  });

  test("PLS's first component weights each standardised taxon by its correlation with the variable", async () => {
    const training = simulate(25, 5);
    const { tables, summary, apparent } = await run(pls, training, { components: 1 });
    const sum = (values) => values.reduce((a, b) => a + b);
    const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
    const centre = (values) => values.map((value) => value - sum(values) / values.length);
    const standard = training.taxa
      .map((_, k) => centre(training.rows.map((row) => Math.log1p(row[k]))))
      .map((values) => values.map((value) => value / Math.sqrt(dot(values, values) / 24)));
    const weights = standard.map((values) => dot(values, training.environment));
    const scores = training.rows.map((_, i) => sum(standard.map((values, k) => values[i] * weights[k])));
    const slope = dot(scores, training.environment) / dot(scores, scores);
    expectClose(
      column(tables.coefficients, 'components_1'),
      weights.map((weight) => weight * slope),
      1e-10,
    );
    expectClose(
      apparent,
      scores.map((score) => summary.intercept + score * slope),
      1e-10,
    );
  });
});

describe('the number of components', () => {
  test('goes past six while each is significant', async () => {
    const { summary, tables } = await run(wapls, simulate(200, 20, { noisy: false }));
    const p = column(tables.components, 'p');
    expect(summary.components).toBeGreaterThan(6);
    expect(Math.max(...p.slice(0, summary.components))).toBeLessThan(0.05);
    expect(p[summary.components] ?? 1).toBeGreaterThanOrEqual(0.05);
  });

  test.each([wapls, pls])('$name repeats its last model once the rank is exhausted', async (model) => {
    const { rows, environment } = simulate(20, 3);
    const doubled = trainingSet(
      rows.map((row) => [...row, ...row, ...row]),
      environment,
    );
    const rank = model === pls ? 3 : 2;
    const [most, enough] = [
      await run(model, doubled, { components: 7 }),
      await run(model, doubled, { components: rank }),
    ];
    expectClose(most.leaveOneOut, enough.leaveOneOut, 1e-9);
    expect(most.warnings).toEqual([expect.stringContaining(`after component ${rank}`)]);
  });

  test('is 1, with a warning, when the taxa say nothing of the variable', async () => {
    const { rows } = simulate(15, 4);
    const twins = trainingSet(
      [...rows, ...rows],
      Array.from({ length: 30 }, (_, i) => (i < 15 ? 5 : 6 + i / 100)),
    );
    const { summary, warnings } = await run(wapls, twins);
    expect(summary.components).toBe(1);
    expect(warnings).toEqual([expect.stringContaining('no better than its mean')]);
  });
});

test('tolerances that are all below the floor get a warning', async () => {
  const training = simulate(20, 6);
  const tiny = { ...training, environment: training.environment.map((x) => x / 1000) };
  expect((await run(wa, tiny, { toleranceWeighting: true })).warnings).toEqual([
    expect.stringContaining('smaller units'),
  ]);
});

describe('bad input', () => {
  const refused = async (promise, message) => {
    await expect(promise).rejects.toThrow(InputError);
    await expect(promise).rejects.toThrow(message);
  };

  // Two taxa and the variable, with one digit for each site.
  test.each([
    [/at least 3 sites.*has 2/, '12', '21', '12'],
    [/'site 2' holds no taxon/, '103', '201', '123'],
    [/pH is 5 at every site/, '123', '211', '555'],
    [/do not change with pH/, '111', '777', '137'],
  ])('%s', async (message, ...columns) => {
    const [first, second, environment] = columns.map((digits) => [...digits].map(Number));
    const training = trainingSet(
      first.map((y, i) => [y / 10, second[i] / 10]),
      environment,
    );
    for (const model of [wa, wapls, pls]) await refused(run(model, training), message);
  });

  test('no taxon at two sites', async () => {
    const rows = [0, 1, 2].map((i) => [0, 0, 0].with(i, 1));
    await refused(run(wa, trainingSet(rows, [1, 2, 3])), /No taxon occurs at more than one/);
  });

  test('too many components', async () => {
    await refused(run(wapls, simulate(20, 4), { components: 4 }), /at most 3/);
    await refused(run(pls, simulate(20, 4), { components: 5 }), /at most 4/);
    await refused(run(pls, simulate(5, 9), { components: 5 }), /at most 4/);
    await refused(run(pls, simulate(5, 9), { components: 0 }), /components of pls cannot be 0/);
  });
});
