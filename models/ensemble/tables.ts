// What an ensemble says of its members.
import type { Predictions, Table } from '../calibration.js';
import { SUMMARY } from '../chains.js';
import { posteriorMean, posteriorSd } from '../posterior.js';
import { scorePredictions } from '../validation/scores.js';
import type { Combination, Combiner } from './combine.js';
import type { FittedMember } from './fit-member.js';

export function memberTable(
  members: readonly FittedMember[],
  observed: readonly number[],
  { weights }: Combination,
): Table {
  return {
    name: 'members',
    columns: ['member', 'weight', 'rmsep', 'r2', 'mean_bias', 'max_bias', 'coverage95', 'crps', 'predicted'],
    rows: members.map(({ label, crossValidated }, m) => {
      const { rmsep, r2, meanBias, maxBias, coverage95, crps, predicted } = scorePredictions(
        observed,
        crossValidated,
      );
      return [label, weights[m], rmsep, r2, meanBias, maxBias, coverage95, crps, predicted];
    }),
  };
}

export const errorTable = ({ quantiles }: Combination): Table => ({
  name: 'error-quantiles',
  columns: ['probability', 'error'],
  rows: Array.from(quantiles, (error, k) => [k / (quantiles.length - 1), error]).filter(
    (_, k) => k % 5 === 0,
  ),
});

export const estimateTable = (
  members: readonly FittedMember[],
  samples: readonly string[],
  answers: readonly Predictions['posteriors'][],
  combiner: Combiner,
): Table => ({
  name: 'member-estimates',
  columns: ['sample', 'member', 'weight', 'mean', 'sd'],
  rows: samples.flatMap((sample, i) => {
    const own = answers.map((posteriors) => posteriors[i]);
    const weights = combiner.combinationOf(own.map(Boolean))?.weights;
    return own.map((each, m) => [
      sample,
      members[m].label,
      weights?.[m],
      each && posteriorMean(each),
      each && posteriorSd(each),
    ]);
  }),
});

/** A member's estimates and diagnostics, if it runs chains, with its label before each parameter. */
export const summariesOf = (label: string, source: Pick<Predictions, 'tables'>): Table[] =>
  (source.tables?.() ?? [])
    .filter(({ name }) => name === SUMMARY)
    .map((table) => ({
      ...table,
      rows: Array.from(table.rows, ([parameter, ...cells]) => [`${label}.${parameter}`, ...cells]),
    }));
