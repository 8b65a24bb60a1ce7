// ter Braak & Juggins (1993), Tables 1, 2, 4, 5 and 7, with the median N2 of Tables 3 and 6 as a check of the data.
import {
  hillN2,
  type Performance,
  pls,
  simulateDesign,
  type Simulation,
  type TrainingSet,
  wapls,
} from '../../models/index.js';
import { totalOf } from '../../models/statistics.js';
import { fitComponents, quiet, testPls, testWapls } from './components.js';
import { type Figures, median, type Study } from './study.js';
import { PUBLISHED } from './ter-braak-published.js';

/** With one seed, every set of a replicate has the same training sites, and those of series II the same taxa. */
const simulate = (series: number, seed: number, options: Record<string, unknown>): Promise<Simulation> =>
  simulateDesign(`ter-braak-${series}`, { seed, options, warn: quiet, ...(series === 1 && { test: 0 }) });

const gain = (wa: number, wapls: number): number => 100 * (1 - wapls / wa);

const medianN2 = (training: TrainingSet): number =>
  median(hillN2(training).samples.flatMap(({ n2 }) => (n2 > 0 ? [n2] : [])));

/** The paper's bias is estimated minus true. */
const testFigures = (table: number, row: string, { rmsep, meanBias, maxBias }: Performance): Figures => ({
  [`Table ${table}a, ${row}, test`]: rmsep,
  [`Table ${table}b, ${row}, average bias`]: -meanBias,
  [`Table ${table}c, ${row}, size of maximum bias`]: maxBias,
});

async function seriesOne(seed: number): Promise<Figures> {
  const figures: Figures = {};
  const rows = [
    ...[1, 2, 4, 8].map((length) => [`Table 2a, SD=${length}`, { length }] as const),
    ...['b', 'c'].map((part) => [`Table 2b, I${part}`, { part }] as const),
  ];
  for (const [row, options] of rows) {
    const { training, parameters } = await simulate(1, seed, options);
    const totals = training.taxa.map((_, k) => totalOf(training.rows.map((each) => each[k])));
    const { coefficients } = await fitComponents(wapls, training, 4);
    coefficients.forEach((optima, c) => {
      const squares = totals.map(
        (total, k) => total && total * (optima[k]! - parameters.optimum.values[k]) ** 2,
      );
      figures[`${row}, s=${c + 1}`] = Math.sqrt(totalOf(squares) / totalOf(totals));
    });
  }
  return figures;
}

async function seriesTwo(seed: number, taxa?: number): Promise<Figures> {
  const figures: Figures = {};
  const sets = new Map<number, Simulation>();
  for (const noise of [0, 10, 25, 50, 75])
    sets.set(noise, await simulate(2, seed, { noise, ...(taxa && { taxa }) }));
  for (const [noise, { training, test }] of sets) {
    const { leaveOneOut, coefficients, chosen } = await fitComponents(wapls, training);
    const both = (set: TrainingSet): Performance[] =>
      [1, chosen].map((s) => testWapls(coefficients[s - 1], set));
    const [wa, best] = both(test!);
    const row = `p=${noise}`;
    Object.assign(figures, testFigures(4, `${row}, WA`, wa), testFigures(4, `${row}, WA-PLS`, best), {
      [`Table 3, ${row}, median N2`]: medianN2(training),
      [`Table 4a, ${row}, WA, training`]: leaveOneOut[0],
      [`Table 4a, ${row}, WA-PLS, training`]: leaveOneOut[chosen - 1],
      [`Table 4a, ${row}, WA-PLS, components`]: chosen,
      [`Table 4a, ${row}, gain %, training`]: gain(leaveOneOut[0], leaveOneOut[chosen - 1]),
      [`Table 4a, ${row}, gain %, test`]: gain(wa.rmsep, best.rmsep),
    });
    for (const testNoise of noise === 10 ? [0, 10, 25, 50] : []) {
      const [first, second] = both(sets.get(testNoise)!.test!).map(({ rmsep }) => rmsep);
      figures[`Table 5, p=${testNoise}, WA`] = first;
      figures[`Table 5, p=${testNoise}, WA-PLS`] = second;
      figures[`Table 5, p=${testNoise}, gain %`] = gain(first, second);
    }
  }
  return figures;
}

async function seriesThree(seed: number, taxa?: number): Promise<Figures> {
  const figures: Figures = {};
  for (const length of [0.5, 1, 2]) {
    const { training, test, summary } = await simulate(3, seed, { length, ...(taxa && { taxa }) });
    const [fit, linear] = [await fitComponents(wapls, training), await fitComponents(pls, training)];
    const onTest = (s: number): Performance => testWapls(fit.coefficients[s - 1], test!);
    const row = `R=${length}`;
    Object.assign(
      figures,
      testFigures(7, `${row}, WA`, onTest(1)),
      testFigures(7, `${row}, WA-PLS`, onTest(fit.chosen)),
      testFigures(7, `${row}, PLS`, await testPls(training, linear.chosen, test!)),
      {
        [`Table 6, ${row}, median N2`]: medianN2(training),
        [`Table 7a, ${row}, WA, training`]: fit.leaveOneOut[0],
        [`Table 7a, ${row}, WA-PLS, training`]: fit.leaveOneOut[fit.chosen - 1],
        [`Table 7a, ${row}, PLS, training`]: linear.leaveOneOut[linear.chosen - 1],
        [`Table 7a, ${row}, WA-PLS, components`]: fit.chosen,
        [`Table 7a, ${row}, PLS, components`]: linear.chosen,
      },
    );
    if (length === 1) figures['Table 1, taxa that occur'] = summary.occurringTaxa;
    for (let s = 1; length === 1 && s <= fit.apparent.length; s++) {
      figures[`Table 1, s=${s}, apparent`] = fit.apparent[s - 1];
      figures[`Table 1, s=${s}, leave-one-out`] = fit.leaveOneOut[s - 1];
      figures[`Table 1, s=${s}, test`] = onTest(s).rmsep;
    }
  }
  return figures;
}

export const terBraakStudy: Study = {
  title: 'ter Braak & Juggins (1993)',
  replicates: 39,
  published: PUBLISHED,
  replicate: async (seed) => ({
    ...(await seriesOne(seed)),
    ...(await seriesTwo(seed)),
    ...(await seriesThree(seed)),
  }),
};

/** The paper's samples hold about 1.4 times the taxa that its recipe gives (Table 3). This shows what follows from that. */
const DENSE = 210;

export const denseStudy: Study = {
  title: `ter Braak & Juggins (1993), series II and III with ${DENSE} taxa`,
  replicates: 39,
  published: Object.fromEntries(
    Object.entries(PUBLISHED).filter(([figure]) => !figure.startsWith('Table 2')),
  ),
  replicate: async (seed) => ({ ...(await seriesTwo(seed, DENSE)), ...(await seriesThree(seed, DENSE)) }),
};
