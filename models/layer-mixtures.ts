// Stage 3 of Parnell et al.: each layer's marginal data posterior as a Gaussian mixture on a standardised scale.
import { type Backend, createRandom, InputError } from '../dsl/index.js';
import { type Cloud, type MixtureEstimate, mixtureFitter } from '../inference/index.js';
import { totalOf } from './statistics.js';
import { counted } from './wording.js';

/** What one layer's own data say about the climate: draws, or weighted points such as a grid. */
export interface LayerPoints {
  readonly sample: string;
  /** For each variable, its value at every point. */
  readonly columns: readonly ArrayLike<number>[];
  /** In any unit. Without them the points are equally likely draws. */
  readonly weights?: ArrayLike<number>;
  /** For each variable, the spacing of a grid. A point then stands for its cell. */
  readonly spacing?: readonly number[];
}

/** A variable in the user's units is centre + scale × its standardised value. */
export interface Standardisation {
  readonly centres: readonly number[];
  readonly scales: readonly number[];
}

/** On the standardised scale, with a mean and a precision for each variable. */
export interface MixtureComponent {
  readonly weight: number;
  readonly means: readonly number[];
  readonly precisions: readonly number[];
}

export interface LayerMixtures extends Standardisation {
  readonly samples: readonly string[];
  readonly variables: readonly string[];
  /** For each sample, its components. Their weights are positive and sum to 1; their number may differ. */
  readonly layers: readonly (readonly MixtureComponent[])[];
}

export interface MixtureOptions {
  /** The most per layer. Default: 10. */
  readonly components?: number;
  /** `spherical`, the default, has one variance per layer; `diagonal` one per component and variable. */
  readonly covariance?: 'spherical' | 'diagonal';
  /** Default: Bclim's. */
  readonly standardisation?: Standardisation;
  /** Default: 1. */
  readonly seed?: number;
  readonly backend?: Backend;
}

/** A layer with fewer draws than this for each component gets fewer components. */
export const DRAWS_PER_COMPONENT = 10;

interface Moments {
  readonly weights: Float64Array;
  readonly means: readonly number[];
  readonly blur: readonly number[];
  readonly variances: readonly number[];
}

function momentsOf(layer: LayerPoints, variables: readonly string[]): Moments {
  const { sample, columns, spacing } = layer;
  const count = columns[0]?.length ?? 0;
  const given = layer.weights ? Float64Array.from(layer.weights) : new Float64Array(count).fill(1);
  if (columns.length !== variables.length || [given, ...columns].some(({ length }) => length !== count)) {
    throw new InputError(
      `Sample '${sample}' needs ${counted(variables.length, 'column')} of points, as long as each other and as its weights.`,
    );
  }
  const total = totalOf(given);
  if (!(total > 0 && total < Infinity) || given.some((weight) => weight < 0)) {
    throw new InputError(`Sample '${sample}' needs points whose weights are 0 or more, and not all 0.`);
  }
  const weights = given.map((weight) => weight / total);
  const means = columns.map((column) => weights.reduce((sum, weight, p) => sum + weight * column[p], 0));
  const blur = columns.map((_, j) => (spacing?.[j] ?? 0) ** 2 / 12);
  const variances = columns.map((column, j) =>
    weights.reduce((sum, weight, p) => sum + weight * (column[p] - means[j]) ** 2, blur[j]),
  );
  variances.forEach((variance, j) => {
    if (variance > (1e-12 * means[j]) ** 2 && variance < Infinity) return;
    const problem = Number.isFinite(variance)
      ? 'has only one value'
      : 'has a value that is not a finite number';
    throw new InputError(
      `Sample '${sample}' ${problem} for ${variables[j]}. Give many draws from the posterior of each sample.`,
    );
  });
  return { weights, means, blur, variances };
}

function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

/** Bclim's: the mean of the layers' means, and the root of the median of their variances. */
export function standardise(layers: readonly LayerPoints[], variables: readonly string[]): Standardisation {
  const moments = layers.map((layer) => momentsOf(layer, variables));
  const corrections = layers.map(({ weights, columns: [{ length }] }) =>
    weights || length < 2 ? 1 : length / (length - 1),
  );
  return {
    centres: variables.map((_, j) => moments.reduce((sum, { means }) => sum + means[j], 0) / layers.length),
    scales: variables.map((_, j) =>
      Math.sqrt(median(moments.map((m, i) => m.variances[j] * corrections[i]))),
    ),
  };
}

function componentsOf(
  { weights, means, variances }: MixtureEstimate,
  offsets: readonly number[],
): MixtureComponent[] {
  const total = totalOf(weights);
  return Array.from(weights, (weight, g) => ({
    weight: weight / total,
    means: offsets.map((offset, j) => offset + means[j * weights.length + g]),
    precisions: offsets.map((_, j) => 1 / variances[j * weights.length + g]),
  })).filter(({ weight }) => weight > 0);
}

/** Fits a mixture to each layer by EM. The result also holds each layer's mean log density at its points. */
export function fitMixtures(
  layers: readonly LayerPoints[],
  variables: readonly string[],
  options: MixtureOptions = {},
): LayerMixtures & { readonly logLikelihoods: readonly number[] } {
  const { components = 10, covariance = 'spherical', seed = 1, backend } = options;
  if (layers.length === 0 || variables.length === 0) {
    throw new InputError('There is nothing to fit mixtures to. Give at least one layer and one variable.');
  }
  if (!(Number.isInteger(components) && components >= 1)) {
    throw new InputError(`'components' is ${components}, but must be a whole number of 1 or more.`);
  }
  if (covariance !== 'spherical' && covariance !== 'diagonal') {
    throw new InputError(`'covariance' is '${covariance}', but must be spherical or diagonal.`);
  }
  const { centres, scales } = options.standardisation ?? standardise(layers, variables);
  const points = layers.reduce((most, { columns }) => Math.max(most, columns[0].length), 0);
  const shape = { points, components, variables: variables.length, spherical: covariance === 'spherical' };
  const fitter = mixtureFitter(shape, backend);

  function fitLayer(layer: LayerPoints, index: number): [MixtureComponent[], number] {
    const { weights, means, blur, variances } = momentsOf(layer, variables);
    const cloud: Cloud = {
      weights,
      columns: layer.columns.map((column, j) => weights.map((_, p) => (column[p] - means[j]) / scales[j])),
      blur: blur.map((variance, j) => variance / scales[j] ** 2),
      variances: variances.map((variance, j) => variance / scales[j] ** 2),
    };
    const effective = 1 / weights.reduce((sum, weight) => sum + weight * weight, 0);
    const supported = Math.floor(effective / (layer.spacing ? 2 : DRAWS_PER_COMPONENT) + 1e-6);
    const used = Math.max(1, Math.min(components, supported));
    const estimate = fitter.fit(cloud, used, createRandom(seed, 'mixture', index));
    const offsets = means.map((mean, j) => (mean - centres[j]) / scales[j]);
    return [componentsOf(estimate, offsets), estimate.logLikelihood];
  }

  try {
    const fits = layers.map(fitLayer);
    return {
      samples: layers.map(({ sample }) => sample),
      variables,
      centres,
      scales,
      layers: fits.map(([mixture]) => mixture),
      logLikelihoods: fits.map(([, logLikelihood]) => logLikelihood),
    };
  } finally {
    fitter.dispose();
  }
}
