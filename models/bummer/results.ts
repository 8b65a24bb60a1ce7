// The posteriors of a core's samples, with their rows of summary.csv.
import { essBulk, essTail, mcseMean, rhat, type Samples, summaryTable } from '../../inference/index.js';
import type { Context, Predictions } from '../calibration.js';
import { valueName } from '../chains.js';
import { type Posterior, posteriorMean, posteriorQuantile, posteriorSd } from '../posterior.js';
import { counted, listNames } from '../wording.js';
import { type CutPosteriors, LEAST_CELLS_PER_SD } from './cut.js';

export function jointPredictions(joint: Samples): Predictions {
  const { axes, values } = joint.get('x');
  const { size } = axes[2];
  const posteriors = Array.from({ length: size }, (_, sample): Posterior => {
    const draws = new Float64Array(values.length / size).map((_, draw) => values[draw * size + sample]);
    return { kind: 'draws', draws };
  });
  return { posteriors, tables: () => [summaryTable(joint)] };
}

export const onGrid = ({ points, probabilities }: CutPosteriors): Posterior[] =>
  probabilities.map((each) => ({ kind: 'grid', points, probabilities: each }));

/** A sample has no draws of its own. Its Monte Carlo error and diagnostics are those of its conditional mean. */
export function cutPredictions(
  fitted: Samples,
  samples: readonly string[],
  cut: CutPosteriors,
  context: Context,
): Predictions {
  const { points, means } = cut;
  const posteriors = onGrid(cut);
  const coarse = samples.filter(
    (_, s) => posteriorSd(posteriors[s]) < LEAST_CELLS_PER_SD * (points[1] - points[0]),
  );
  if (coarse.length > 0) {
    context.warn(
      `The grid is too coarse for ${counted(coarse.length, 'sample')} (${listNames(coarse)}), which blurs the ` +
        `intervals. Set gridPoints=${4 * points.length}.`,
    );
  }
  const traces = means.map((all, row) => {
    const draws = all.length / fitted.chains;
    const chains = Array.from({ length: fitted.chains }, (_, chain) =>
      all.subarray(chain * draws, (chain + 1) * draws),
    );
    return { row, chains };
  });
  function rowOf(posterior: Posterior, s: number): (string | number)[] {
    const { chains } = traces[s];
    return [
      valueName(samples[s]),
      posteriorMean(posterior),
      posteriorSd(posterior),
      mcseMean(chains),
      ...[0.05, 0.5, 0.95].map((probability) => posteriorQuantile(posterior, probability)),
      ...[essBulk, essTail, rhat].map((diagnostic) => diagnostic(chains)),
    ];
  }
  return { posteriors, tables: () => [{ ...summaryTable(fitted, []), rows: posteriors.map(rowOf), traces }] };
}
