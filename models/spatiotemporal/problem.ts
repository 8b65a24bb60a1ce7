// One run of the model, with every prior settled.
import type { Changes } from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import type { ResponsePriors } from '../bummer/responses.js';
import type { DatedCore, Place, TrainingSet } from '../calibration.js';

/** The priors of section 2.5, and the training lakes from which they learn. */
export interface SpatialPriors {
  /** Distinct places, each with the mean of its lakes' values. */
  readonly places: readonly Place[];
  readonly values: readonly number[];
  /** ω: independent normals for the coefficients of 1, latitude and longitude. */
  readonly trend: { readonly mean: readonly number[]; readonly sd: readonly number[] };
  /** ν₁ is inverse gamma, ν₂ (in km) inverse Gaussian and ν₃ gamma. */
  readonly sill: { readonly shape: number; readonly scale: number };
  readonly range: { readonly mean: number; readonly shape: number };
  readonly nugget: { readonly shape: number; readonly scale: number };
  /** Added to the diagonal. */
  readonly jitter: number;
}

export interface Core extends DatedCore {
  /** What the results call each sample: distinct over all cores. */
  readonly labels: readonly string[];
}

export interface Problem {
  /** Every taxon occurs in it. */
  readonly training: TrainingSet;
  readonly responses: ResponsePriors;
  /** Each on the taxa that its Dirichlet runs over, with no empty sample. Each has a place if `space` is learnt. */
  readonly cores: readonly Core[];
  /** μ: each core's prior mean at the youngest date. */
  readonly means: readonly number[];
  /** C_S, as a matrix over the cores or to be learnt. */
  readonly space: { readonly covariance: readonly (readonly number[])[] } | SpatialPriors;
  /** A step over Δt years has variance C_S Δt² / κ, as in equation 13, or C_S Δt / κ if it is Brownian. */
  readonly steps: 'smooth' | 'brownian';
  readonly kappa: { readonly shape: number; readonly scale: number };
  /** For a cut: draws of the responses from the training set alone. Without them the posterior is joint. */
  readonly fitted?: Samples;
  /** Changes to the responses and their counts, and the unknowns that the responses then have. */
  readonly variant?: { readonly changes: readonly Changes[]; readonly learnt: readonly string[] };
  readonly plan: 'default' | 'paper';
}

export interface Solution {
  /** Records `x` on the cores' labels, `kappa`, and those of `alpha`, `beta`, `gamma`, `nu` and `omega` that it sampled. */
  readonly samples: Samples;
  /** The union chronology, youngest first. */
  readonly ages: readonly number[];
  /** For each core, its whole path on those ages in each of the draws, one draw after another. */
  readonly paths: readonly Float64Array[];
}
