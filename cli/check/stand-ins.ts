// Small data on which to check a calibration when the user gives none.
import { createRandom } from '../../dsl/index.js';
import type { DatedCore, TrainingSet } from '../../models/index.js';

const [SITES, CORE_SAMPLES, COUNT] = [24, 4, 200];
const OPTIMA = [2, 5, 8, 11, 14, 17];
const TOLERANCE = 4;
const YEARS_APART = 500;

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
