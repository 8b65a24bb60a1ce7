// The gamma prior on the smoothness κ.
import { InputError } from '../../dsl/index.js';
import type { Context } from '../calibration.js';
import { squaredChanges } from './elicit.js';
import type { Coupling, SpatiotemporalOptions } from './options.js';
import type { Problem } from './problem.js';

/** Table 1's rows for the union chronology: one where C_S is the identity, and one where it is spatial. */
const TABLE_1 = { identity: { shape: 4, scale: 240 }, spatial: { shape: 1.1, scale: 274 } };

export interface Walk {
  readonly coupling: Coupling;
  /** Distinct, youngest first, and at least two. */
  readonly chronology: readonly number[];
  /** ρ: the diagonal of C_S, or its estimate. */
  readonly variance: number;
  /** Of the variable over the training sites. */
  readonly sd: number;
}

export function kappaPrior(walk: Walk, options: SpatiotemporalOptions, context: Context): Problem['kappa'] {
  const { coupling, chronology, variance, sd } = walk;
  const { steps, kappaShape, kappaScale, simulation, smoothing } = options;
  const row = options.kappaPrior === 'holmstrom' && TABLE_1[coupling === 'spatial' ? 'spatial' : 'identity'];
  const shape = kappaShape ?? (row ? row.shape : 1);
  const lengths = chronology.slice(1).map((age, i) => (age - chronology[i]) ** (steps === 'smooth' ? 2 : 1));

  if (simulation) {
    if (kappaScale !== undefined) {
      throw new InputError(
        "Both kappaScale and the simulation set the scale of kappa's prior. Give only one.",
      );
    }
    const changes = squaredChanges(simulation, smoothing, chronology, context);
    // Equation 21.
    const estimate =
      (variance * lengths.length) / changes.reduce((sum, change, i) => sum + change / lengths[i], 0);
    return { shape, scale: estimate / shape };
  }
  if (kappaScale !== undefined) return { shape, scale: kappaScale };
  if (row && steps === 'smooth') return { shape, scale: row.scale };
  if (row)
    context.note("Table 1 is for smooth steps, so kappa's prior is scaled to the variable and the ages.");
  // At this mean, the walk drifts by the variable's sd over the whole record. Too rough a prior only widens intervals.
  const mean = (variance * lengths.reduce((a, b) => a + b)) / sd ** 2;
  return { shape, scale: mean / shape };
}
