// How the cores are related in space, and where each starts: C_S and μ of equations 12 and 16.
import { InputError } from '../../dsl/index.js';
import { measureVariable } from '../bummer/options.js';
import type { Context, DatedCore, Place, TrainingSet } from '../calibration.js';
import { distanceKm, withContinuousLongitudes } from '../places.js';
import { meanOf } from '../statistics.js';
import { counted, listNames, rounded } from '../wording.js';
import type { SpatiotemporalOptions } from './options.js';
import { covarianceAt, estimateCovariance, type Field, type PlugIn, spreadOf } from './plug-in.js';
import type { Problem, SpatialPriors } from './problem.js';

export interface Space extends Pick<Problem, 'space' | 'means'> {
  /** ρ: the diagonal of C_S, or its estimate. */
  readonly variance: number;
  /** What was settled, for the run's summary. */
  readonly figures: Readonly<Record<string, number | string>>;
}

const FEWEST_PLACES = 10;
/** Shares of the variable's variance. */
const JITTER = 1e-8;
const LEAST_VARIANCE = 1e-4;

/** The sites' values by place. Places within a few centimetres are one. */
function groupByPlace({ places = [], environment }: TrainingSet): { place: Place; values: number[] }[] {
  const groups = new Map<string, { place: Place; values: number[] }>();
  places.forEach((place, site) => {
    if (!place) return;
    const key = `${Math.round(place.lat * 1e7)} ${Math.round((place.lon + 360) * 1e7) % 360e7}`;
    if (!groups.has(key)) groups.set(key, { place, values: [] });
    groups.get(key)!.values.push(environment[site]);
  });
  return [...groups.values()];
}

/** What the spatial coupling lacks, if anything. */
export function spatialObstacle(training: TrainingSet, cores: readonly DatedCore[]): string | undefined {
  const unplaced = cores.filter(({ place }) => !place).map(({ name }) => name);
  if (unplaced.length > 0) {
    return `the place of every core, and ${listNames(unplaced)} ${unplaced.length > 1 ? 'have' : 'has'} none. Give lat and lon in the table of cores, or place=LAT,LON for a single core`;
  }
  const { length } = groupByPlace(training);
  if (length >= FEWEST_PLACES) return undefined;
  return `at least ${FEWEST_PLACES} training sites at different places, and there are ${length}. Give lat and lon beside ${training.variable}`;
}

const distanceToNearest = (place: Place, others: readonly Place[]): number =>
  others.reduce((least, other) => Math.min(least, distanceKm(place, other)), Infinity);

/** Sites at one place count once, with their mean: two equal values would make the posterior of ν₃ improper. */
function trainingField(
  training: TrainingSet,
  cores: readonly Place[],
  most: number,
  context: Context,
): Field {
  const groups = groupByPlace(training);
  const unplaced = training.samples.filter((_, site) => !training.places?.[site]);
  if (unplaced.length > 0) {
    context.note(
      `The spatial covariance leaves out ${counted(unplaced.length, 'training site')} with no place: ${listNames(unplaced)}.`,
    );
  }
  if (groups.length > most) {
    context.note(
      `The spatial covariance uses the ${most} of ${groups.length} training places that are nearest the cores (mostPlaces).`,
    );
  }
  const distances = groups.map(({ place }) => distanceToNearest(place, cores));
  const nearest = new Set(
    groups
      .map((_, i) => i)
      .sort((a, b) => distances[a] - distances[b])
      .slice(0, most),
  );
  const kept = groups.filter((_, i) => nearest.has(i));
  return { places: kept.map(({ place }) => place), values: kept.map(({ values }) => meanOf(values)) };
}

/** The defaults keep the paper's proportions: a range of an eighth of the extent, and a sill near its estimate. */
function spatialPriors(
  field: Field,
  estimate: PlugIn,
  sd: number,
  options: SpatiotemporalOptions,
): SpatialPriors {
  const { lat, lon, degrees } = spreadOf(field.places);
  const slopeSd = (3 * sd) / degrees;
  const variance = estimate.sill + estimate.nugget;
  const {
    trendMean = [meanOf(field.values), 0, 0],
    // The intercept is the trend at 0° N, 0° E, however far away that is.
    trendSd = [3 * Math.hypot(sd, slopeSd * lat, slopeSd * lon), slopeSd, slopeSd],
    sillPrior = [0.5, variance / 2],
    rangePrior = [estimate.extent / 8, (2.5 * estimate.extent) / 8],
    nuggetPrior = [0.5, variance / 2],
  } = options;
  return {
    ...field,
    trend: { mean: trendMean, sd: trendSd },
    sill: { shape: sillPrior[0], scale: sillPrior[1] },
    range: { mean: rangePrior[0], shape: rangePrior[1] },
    nugget: { shape: nuggetPrior[0], scale: nuggetPrior[1] },
    jitter: JITTER * sd ** 2,
  };
}

/** Equation 17. The nugget is on the diagonal only, even for two cores at one place. */
const covarianceMatrix = (estimate: PlugIn, places: readonly Place[]): number[][] =>
  places.map((a, i) =>
    places.map((b, j) => covarianceAt(estimate, distanceKm(a, b)) + (i === j ? estimate.nugget : 0)),
  );

export function spatialSpace(
  training: TrainingSet,
  cores: readonly DatedCore[],
  options: SpatiotemporalOptions,
  context: Context,
): Space {
  const obstacle = spatialObstacle(training, cores);
  if (obstacle) throw new InputError(`coupling=spatial needs ${obstacle}; or set coupling=shared.`);
  const [, sd] = measureVariable(training);
  const given = cores.map(({ place }) => place!);
  const nearby = trainingField(training, given, options.mostPlaces, context);
  const all = withContinuousLongitudes([...given, ...nearby.places]);
  const [places, field] = [all.slice(0, cores.length), { ...nearby, places: all.slice(cores.length) }];
  const estimate = estimateCovariance(field, LEAST_VARIANCE * sd ** 2);

  const means = cores.map(({ name, modern }, c) => {
    const distance = distanceToNearest(places[c], field.places);
    if (distance > estimate.extent / 2) {
      context.warn(
        `Core '${name}' is ${rounded(distance)} km from the nearest training site, and those span ` +
          `${rounded(estimate.extent)} km. Check that lat and lon are not swapped, and their signs.`,
      );
    }
    if (modern !== undefined) return modern;
    const predicted = estimate.predict(places[c]);
    context.note(
      `Core '${name}' has no modern value: the training sites around it give ${rounded(predicted)}.`,
    );
    return predicted;
  });
  const common = { means, variance: estimate.sill + estimate.nugget };
  const figures = { plugInSill: estimate.sill, plugInRange: estimate.range, plugInNugget: estimate.nugget };
  if (options.covariance === 'plugin')
    return { ...common, figures, space: { covariance: covarianceMatrix(estimate, places) } };

  const space = spatialPriors(field, estimate, sd, options);
  const priors = {
    trendMean: space.trend.mean,
    trendSd: space.trend.sd,
    sillPrior: [space.sill.shape, space.sill.scale],
    rangePrior: [space.range.mean, space.range.shape],
    nuggetPrior: [space.nugget.shape, space.nugget.scale],
  };
  const listed = Object.entries(priors).map(([name, values]) => [name, values.map(rounded).join(',')]);
  return { ...common, space, figures: { ...figures, ...Object.fromEntries(listed) } };
}

/** C_S is a multiple of the identity. A core with no modern value starts from the training sites' mean. */
export function unrelatedSpace(
  training: TrainingSet,
  cores: readonly DatedCore[],
  options: SpatiotemporalOptions,
  context: Context,
): Space {
  const [mean, sd] = measureVariable(training);
  const unknown = cores.filter(({ modern }) => modern === undefined).map(({ name }) => name);
  const { startSd = unknown.length > 0 ? sd : sd / 3 } = options;
  if (unknown.length > 0) {
    const message =
      `There is no modern value of ${training.variable} for ${listNames(unknown)}, so the prior at the youngest date ` +
      `is the training sites' mean, ${rounded(mean)}, with sd ${rounded(startSd)}.`;
    if (startSd >= sd) context.note(message);
    else {
      context.warn(
        `${message} That may pull the youngest samples astray. Give the value in the table of cores, or as ` +
          'modern=VALUE for a single core.',
      );
    }
  }
  return {
    means: cores.map(({ modern = mean }) => modern),
    space: { covariance: cores.map((_, i) => cores.map((_, j) => (i === j ? startSd ** 2 : 0))) },
    variance: startSd ** 2,
    figures: { startSd },
  };
}
