// A comparison of models as tables, and as text for people.
import { siteTerms } from '../../../models/comparison/differences.js';
import type { ModelComparison, ModelDifference, Table } from '../../../models/index.js';
import { POSTERIOR_COLUMNS } from '../../../models/posterior.js';
import { counted, rounded } from '../../../models/wording.js';
import { posteriorCells, SCORE_COLUMNS, tableLines } from '../job/results.js';

const SIGNIFICANCE = 0.05;

const columnOf = (score: string): string =>
  Object.keys(SCORE_COLUMNS).find((name) => SCORE_COLUMNS[name] === score)!;

const performanceTable = (comparisons: readonly ModelComparison[]): Table => ({
  name: 'performance',
  columns: ['model', 'variable', ...Object.keys(SCORE_COLUMNS), 'sites', 'predicted_alone'],
  rows: comparisons.flatMap(({ variable, models }) =>
    models.map(({ label, performance, validation }) => [
      ...[label, variable, ...Object.values(SCORE_COLUMNS).map((score) => performance[score])],
      ...[validation.samples.length, validation.performance.predicted],
    ]),
  ),
});

const differencesTable = (comparisons: readonly ModelComparison[]): Table => ({
  name: 'differences',
  columns: [
    'model',
    'against',
    'variable',
    'score',
    'difference',
    'se',
    'lower',
    'upper',
    'p',
    'p_holm',
    'sites',
    'units',
  ],
  rows: comparisons.flatMap(({ variable, differences, shared, units }) =>
    differences.map(({ model, against, score, difference, se, lower, upper, p, pHolm }) => [
      ...[model, against, variable, columnOf(score)],
      ...[difference, se, lower, upper, p, pHolm, shared.length, units],
    ]),
  ),
});

function predictionsTable(comparisons: readonly ModelComparison[], groups?: readonly string[]): Table {
  const rows = comparisons.flatMap(({ variable, models, shared }) => {
    const scored = new Set(shared);
    return models.flatMap(({ label, validation }) =>
      validation.samples.map((sample, site) => {
        const terms = siteTerms(validation, site);
        return [
          ...[sample, variable, validation.observed[site], ...posteriorCells(validation.posteriors[site])],
          ...[
            label,
            groups?.[site],
            Number(scored.has(sample)),
            terms?.rmsep,
            terms?.coverage95,
            terms?.crps,
          ],
        ];
      }),
    );
  });
  const added = ['model', 'group', 'shared', 'squared_error', 'covered', 'crps'];
  return {
    name: 'predictions',
    columns: ['sample', 'variable', 'observed', ...POSTERIOR_COLUMNS, ...added],
    rows,
  };
}

export const comparisonTables = (
  comparisons: readonly ModelComparison[],
  groups?: readonly string[],
): Table[] => [
  performanceTable(comparisons),
  differencesTable(comparisons),
  predictionsTable(comparisons, groups),
];

const better = ({ model, against, difference, pHolm }: ModelDifference): string =>
  pHolm < SIGNIFICANCE ? (difference < 0 ? model : against) : 'not clear';

/** The models from the lowest RMSEP up, and the pairs by the two scores in which lower is better. */
export function comparisonLines(
  { variable, models, differences, shared, units }: ModelComparison,
  scheme: string,
  grouped: boolean,
): string[] {
  const columns = ['rmsep', 'r2', 'mean_bias', 'max_bias', 'coverage95', 'crps'];
  const scores = models
    .toSorted((a, b) => a.performance.rmsep - b.performance.rmsep)
    .map(({ label, performance }) => [label, ...columns.map((name) => performance[SCORE_COLUMNS[name]])]);
  const pairs = differences
    .filter(({ score }) => score === 'rmsep' || score === 'crps')
    .map((each) => [
      ...[each.score, `${each.model} - ${each.against}`, each.difference],
      units > 1 ? `${rounded(each.lower)} to ${rounded(each.upper)}` : undefined,
      ...[each.pHolm < 1e-4 ? '<0.0001' : Number(each.pHolm.toPrecision(2)), better(each)],
    ]);
  return [
    `${variable} by ${scheme}, on the ${shared.length} sites that all models predicted`,
    ...tableLines([['model', ...columns], ...scores]),
    '',
    `Paired differences, with their uncertainty from ${counted(units, grouped ? 'group' : 'site')}`,
    ...tableLines([['score', 'pair', 'difference', '95% interval', 'p_holm', 'better'], ...pairs]),
  ];
}
