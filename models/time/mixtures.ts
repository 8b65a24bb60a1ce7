// Likelihoods as the Gaussian mixtures that the walk's samplers need.
import type { Context } from '../calibration.js';
import type { LayerMixture } from '../history/problem.js';
import {
  fitMixtures,
  type LayerPoints,
  type MixtureComponent,
  type Standardisation,
} from '../layer-mixtures.js';
import { posteriorQuantile } from '../posterior.js';
import { type Likelihood, momentsOf } from './likelihood.js';

type Weighted = Extract<Likelihood, { kind: 'weighted' }>;

/** The gain in mean log density that a further component must bring. Few, wide components keep the tails. */
const LEAST_GAIN = 3e-4;

/** Bclim's: the mean of the likelihoods' means, and the root of the median of their variances. */
export function standardisationOf(likelihoods: readonly Likelihood[]): { centre: number; scale: number } {
  const moments = likelihoods.map(momentsOf);
  const variances = moments.map(({ variance }) => variance);
  return {
    centre: moments.reduce((sum, { mean }) => sum + mean, 0) / moments.length,
    scale: Math.sqrt(posteriorQuantile({ kind: 'draws', draws: variances }, 0.5)),
  };
}

const toPoints = (sample: string, { values, weights, width }: Weighted): LayerPoints => ({
  sample,
  columns: [values],
  weights,
  spacing: width > 0 ? [width] : undefined,
});

/** For draws it is that of the Bayesian information criterion, at three parameters a component. */
function penaltyOf({ weights, width }: Weighted): number {
  if (width > 0) return LEAST_GAIN;
  const effective = 1 / weights.reduce((sum, weight) => sum + weight * weight, 0);
  return Math.max(LEAST_GAIN, (1.5 * Math.log(effective)) / effective);
}

/** Tries 1, 2, 4 and more components, for each likelihood until more no longer pay. */
function fitFewest(
  pending: { index: number; points: LayerPoints; penalty: number; score: number }[],
  variable: string,
  most: number,
  options: { standardisation: Standardisation } & Pick<Context, 'seed' | 'backend'>,
): Map<number, readonly MixtureComponent[]> {
  const best = new Map<number, readonly MixtureComponent[]>();
  for (let wanted = 1; pending.length > 0 && wanted < 2 * most; wanted *= 2) {
    const components = Math.min(wanted, most);
    const { layers, logLikelihoods } = fitMixtures(
      pending.map(({ points }) => points),
      [variable],
      { ...options, components, covariance: 'diagonal' },
    );
    pending = pending.flatMap((layer, k) => {
      const score = logLikelihoods[k] - layer.penalty * layers[k].length;
      // Two components can be no better than one where three modes are evenly spaced.
      if (score <= layer.score) return wanted === 2 ? [layer] : [];
      best.set(layer.index, layers[k]);
      return [{ ...layer, score }];
    });
  }
  return best;
}

export interface MixtureSettings {
  readonly variable: string;
  readonly centre: number;
  readonly scale: number;
  /** The most for one sample. */
  readonly components: number;
}

/** A normal likelihood is its own mixture, and is not fitted. A layer without a likelihood gets no mixture. */
export function toMixtures(
  labels: readonly string[],
  likelihoods: readonly (Likelihood | undefined)[],
  { variable, centre, scale, components }: MixtureSettings,
  { seed, backend }: Pick<Context, 'seed' | 'backend'>,
): LayerMixture[] {
  const standardisation = { centres: [centre], scales: [scale] };
  const weighted = likelihoods.flatMap((likelihood, index) =>
    likelihood?.kind === 'weighted'
      ? [
          {
            index,
            points: toPoints(labels[index], likelihood),
            penalty: penaltyOf(likelihood),
            score: -Infinity,
          },
        ]
      : [],
  );
  const fitted = fitFewest(weighted, variable, components, { standardisation, seed, backend });
  return likelihoods.flatMap((likelihood, layer): LayerMixture[] => {
    if (!likelihood) return [];
    if (likelihood.kind === 'normal') {
      const { mean, sd } = likelihood;
      return [{ layer, weights: [1], means: [[(mean - centre) / scale]], precisions: [[(scale / sd) ** 2]] }];
    }
    const parts = fitted.get(layer)!;
    const weights = parts.map(({ weight }) => weight);
    return [
      {
        layer,
        weights,
        means: parts.map(({ means }) => means),
        precisions: parts.map(({ precisions }) => precisions),
      },
    ];
  });
}
