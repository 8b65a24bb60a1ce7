// Small data on which to check a model when the user gives none.
import { createRandom } from '../../dsl/index.js';
import type { DatedCore, MarginalPosteriors, Series, TrainingSet } from '../../models/index.js';

const [SITES, CORE_SAMPLES, COUNT] = [24, 4, 200];
const OPTIMA = [2, 5, 8, 11, 14, 17];
const TOLERANCE = 4;
const YEARS_APART = 500;
const [RECORD_SAMPLES, LAYER_DRAWS] = [12, 100];

/** Lakes from 4 to 15 °C, southwards, with counts from Gaussian responses that each lake disturbs. */
export function simulatedTrainingSet(): TrainingSet {
  const random = createRandom(0, 'stand-in');
  const environment = Array.from(
    { length: SITES },
    (_, site) => 4 + (11 * (site + random.uniform())) / SITES,
  );
  const rows = environment.map((x) => {
    const weights = OPTIMA.map((optimum) =>
      Math.exp(0.3 * random.normal() - ((x - optimum) / TOLERANCE) ** 2),
    );
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight) => Math.round((COUNT * weight) / total));
  });
  return {
    source: 'The simulated training set',
    variable: 'temperature',
    samples: environment.map((_, site) => `lake${site + 1}`),
    taxa: OPTIMA.map((_, k) => `taxon${k + 1}`),
    places: environment.map((x) => ({ lat: 70 - x + random.uniform(), lon: 10 + 10 * random.uniform() })),
    rows,
    environment,
  };
}

/** The training sites of middling value, as a dated core at the first of them. */
export function coreOfSites({ taxa, rows, environment, places }: TrainingSet): DatedCore {
  const ranked = environment.map((_, site) => site).sort((a, b) => environment[a] - environment[b]);
  const sites = ranked.slice(Math.max(0, (ranked.length - CORE_SAMPLES) >> 1)).slice(0, CORE_SAMPLES);
  return {
    name: 'core',
    source: 'The core of training sites',
    samples: sites.map((_, s) => `sample${s + 1}`),
    taxa,
    rows: sites.map((site) => rows[site]),
    ages: sites.map((_, s) => s * YEARS_APART),
    place: places?.[sites[0]],
    modern: environment[sites[0]],
  };
}

/** A random walk, at uneven ages. */
export function simulatedSeries(): Series {
  const random = createRandom(0, 'stand-in series');
  const ages = Array.from({ length: RECORD_SAMPLES }, (_, s) => YEARS_APART * (s + random.uniform() / 2));
  let level = 10;
  const values = ages.map(() => (level += random.normal()));
  return { variable: 'temperature', samples: ages.map((_, s) => `sample${s + 1}`), ages, values };
}

/** Draws about each value of a series, as a calibration would give them. */
export function layersOf({ variable, samples, values }: Series): MarginalPosteriors {
  const random = createRandom(0, 'stand-in layers');
  const drawsAbout = (value: number): number[] =>
    Array.from({ length: LAYER_DRAWS }, () => value + random.normal() / 2);
  return {
    variables: [variable],
    points: samples.map((sample, s) => ({ sample, columns: [drawsAbout(values[s])] })),
  };
}
