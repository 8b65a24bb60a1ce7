// The modern analogue technique: a sample takes the average value of the training sites that are most like it.
import * as z from 'zod';
import { InputError } from '../../dsl/index.js';
import { calibration, type Predictions, type Table } from '../calibration.js';
import { toPercentages, unitsOption } from '../percentages.js';
import { totalOf } from '../statistics.js';
import { scorePredictions } from '../validation/scores.js';
import { type Analogues, findAnalogues, squaredChord } from './search.js';

/** Up to this many analogues are always scored, and `auto` chooses among them. */
const TRIED = 10;

type Weighting = 'inverse-distance' | 'equal';

/** The weights of the first `count` analogues, which sum to 1. Under 1/distance, exact matches share all of it. */
function weightsOf({ distances }: Analogues, count: number, weighting: Weighting): Float64Array {
  const weights = distances
    .slice(0, count)
    .map((distance) => (weighting === 'equal' || distance === distances[0] ? 1 : distances[0] / distance));
  const total = totalOf(weights);
  return weights.map((weight) => weight / total);
}

export const mat = calibration({
  name: 'mat',
  description: 'Modern analogues: the average of the closest training sites by squared chord distance',
  options: {
    analogues: z
      .union([z.literal('auto'), z.int().min(1).max(100)])
      .default(5)
      .describe(`how many sites are averaged; auto takes the lowest leave-one-out error of 1 to ${TRIED}`),
    weighting: z
      .enum(['inverse-distance', 'equal'])
      .default('inverse-distance')
      .describe('the weights of the analogues in the average'),
    units: unitsOption('training set'),
    coreUnits: unitsOption('core'),
  },

  prepare: toPercentages,

  fit(training, { analogues: wanted, weighting }, { backend }) {
    const { environment } = training;
    const others = training.samples.length - 1;
    if (wanted !== 'auto' && wanted > others) {
      throw new InputError(
        `analogues is ${wanted}, but each of the ${others + 1} training sites has only ${others} others. Ask for fewer, or for auto.`,
      );
    }
    const tried = Math.min(others, Math.max(TRIED, wanted === 'auto' ? 1 : wanted));
    const search = { distance: squaredChord, backend };

    const posteriorsOf = (
      found: readonly Analogues[],
      count: number,
      sd: number,
    ): Predictions['posteriors'] =>
      found.map((analogues) => {
        const weights = weightsOf(analogues, count, weighting);
        const mean = weights.reduce((sum, weight, k) => sum + weight * environment[analogues.sites[k]], 0);
        return weights.length > 0 ? { kind: 'normal', mean, sd } : undefined;
      });

    const leftOut = findAnalogues({ ...search, count: tried }, training);
    const scores = Array.from({ length: tried }, (_, k) =>
      scorePredictions(environment, posteriorsOf(leftOut, k + 1, 0)),
    );
    if (scores[0].predicted === 0) {
      throw new InputError(
        'No taxon occurs at more than one training site, so no site has an analogue. Add sites, or merge taxa.',
      );
    }
    const errors = scores.map(({ rmsep }) => rmsep);
    const chosen = wanted === 'auto' ? errors.indexOf(Math.min(...errors)) + 1 : wanted;

    const analogueTable = (samples: readonly string[], found: readonly Analogues[]): Table => ({
      name: 'analogues',
      columns: ['sample', 'rank', 'site', 'distance', 'weight', 'observed'],
      rows: found.flatMap((analogues, i) =>
        Array.from(weightsOf(analogues, chosen, weighting), (weight, k) => {
          const site = analogues.sites[k];
          return [
            samples[i],
            k + 1,
            training.samples[site],
            analogues.distances[k],
            weight,
            environment[site],
          ];
        }),
      ),
    });
    const predict = (samples: readonly string[], found: readonly Analogues[]): Predictions => ({
      posteriors: posteriorsOf(found, chosen, errors[chosen - 1]),
      tables: () => [analogueTable(samples, found)],
    });

    return {
      summary: { analogues: chosen },
      reconstruct: (core) =>
        predict(core.samples, findAnalogues({ ...search, count: chosen }, training, core)),
      leaveOneOut: () => predict(training.samples, leftOut),
      tables: () => [
        {
          name: 'analogue-counts',
          columns: ['analogues', 'selected', 'rmsep', 'r2', 'mean_bias', 'max_bias'],
          rows: scores.map(({ rmsep, r2, meanBias, maxBias }, k) => [
            ...[k + 1, Number(k + 1 === chosen)],
            ...[rmsep, r2, meanBias, maxBias],
          ]),
        },
      ],
    };
  },
});
