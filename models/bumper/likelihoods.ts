// From response curves to a sample's posterior (Holden et al. 2017, section 2.2).
import {
  type Axis,
  axis,
  type Backend,
  compile,
  constant,
  type Expr,
  input,
  Normal,
  softmax,
} from '../../dsl/index.js';
import type { GridPosterior } from '../../inference/index.js';
import type { Posterior } from '../posterior.js';
import { DETECTION, FLOOR } from './responses.js';

export interface Evidence {
  /** Percentages, on the taxa of the model. */
  readonly rows: readonly ArrayLike<number>[];
  /** Whether row i is training site i, and is to be left out of the curves. */
  readonly leaveOut: boolean;
}

export interface LikelihoodOptions {
  readonly eta: number;
  readonly threshold: number;
  readonly prior?: readonly [mean: number, sd: number];
}

export interface Likelihoods {
  /** Eq. 6 for each taxon that counts in each sample, taxon by taxon. The curve's array is used again. */
  curves(
    evidence: Evidence,
  ): Iterable<{ sample: number; taxon: number; curve: Float64Array; logCurve: Float64Array }>;
  /** Eq. 7; undefined for a sample in which no taxon counts. `flat` leaves out the prior. */
  posteriors(evidence: Evidence, form?: 'posterior' | 'flat'): (Posterior | undefined)[];
  dispose(): void;
}

function normalised(likelihood: Expr, point: Axis): Expr {
  const floored = likelihood.add(FLOOR);
  return floored.div(floored.sum(point));
}

export function createLikelihoods(
  grid: GridPosterior,
  points: readonly number[],
  { eta, threshold, prior }: LikelihoodOptions,
  backend: Backend,
): Likelihoods {
  const point = axis('point', points.length);
  const x = constant([point], points);
  const predict = grid.predictive({ over: 'site', at: { x }, means: ['presence'] });
  const curve = normalised(input('abundance', [point]), point) // Eq. 4
    .mul(1 - eta)
    .add(normalised(input('presence', [point]), point).mul(eta)); // Eq. 5
  const blend = compile({ curve, logCurve: curve.log() }, { backend });
  const logPrior = prior ? Normal(...prior).logDensity(x) : 0;
  const logLikelihood = input('evidence', [point]);
  const combine = compile(
    { posterior: softmax(logLikelihood.add(logPrior), point), flat: softmax(logLikelihood, point) },
    { backend },
  );
  // The margin lets 0.07 × 100 meet a threshold of 7 however it rounds.
  const least = Math.max(threshold * (1 - 1e-12), DETECTION);

  const curves: Likelihoods['curves'] = function* ({ rows, leaveOut }) {
    for (let taxon = 0; taxon < grid.elements[0].size; taxon++) {
      for (let sample = 0; sample < rows.length; sample++) {
        const y = rows[sample][taxon];
        if (y < least) continue;
        const { likelihood, means } = predict({
          element: taxon,
          observed: { y },
          without: leaveOut ? sample : undefined,
        });
        blend.input('abundance').set(likelihood.values);
        blend.input('presence').set(means.presence.values);
        blend.run();
        yield { sample, taxon, curve: blend.output('curve'), logCurve: blend.output('logCurve') };
      }
    }
  };

  return {
    curves,
    posteriors(evidence, form = 'posterior') {
      const sums = evidence.rows.map((): Float64Array | undefined => undefined);
      for (const { sample, logCurve } of curves(evidence)) {
        const sum = (sums[sample] ??= new Float64Array(points.length));
        for (let i = 0; i < sum.length; i++) sum[i] += logCurve[i];
      }
      return sums.map((sum) => {
        if (!sum) return undefined;
        combine.input('evidence').set(sum);
        combine.run();
        return { kind: 'grid', points, probabilities: combine.output(form).slice() };
      });
    },
    dispose() {
      blend.dispose();
      combine.dispose();
    },
  };
}
