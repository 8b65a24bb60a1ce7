// A simulated district: training lakes along a gradient in latitude, and cores whose true values are known.
import { createRandom } from '../../../dsl/index.js';

const OPTIMA = [-4, 1, 5, 9, 14];
const taxa = OPTIMA.map((_, k) => `taxon${k + 1}`);

function countsAt(x, random) {
  const weights = OPTIMA.map((optimum) => Math.exp(-(((optimum - x) / 6) ** 2) + 0.15 * random.normal()));
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => Math.round((300 * weight) / total));
}

export function simulateLakes(sites = 24, seed = 1) {
  const random = createRandom(seed, 'lakes');
  const places = Array.from({ length: sites }, (_, i) => ({
    lat: 55 + (10 * i) / sites,
    lon: 10 + 10 * random.uniform(),
  }));
  const environment = places.map(({ lat, lon }) => 65 - lat + 0.5 * Math.sin(lon) + 0.3 * random.normal());
  const rows = environment.map((x) => countsAt(x, random));
  const samples = places.map((_, i) => `lake${i + 1}`);
  return { samples, taxa, rows, variable: 'T', environment, places };
}

export function simulateCore(name, ages, lat, lon = 15) {
  const random = createRandom(1, name);
  const modern = 65 - lat;
  const truth = ages.map((age) => modern + 2 * Math.sin(age / 500));
  const [samples, rows] = [ages.map((_, i) => `${name}${i + 1}`), truth.map((x) => countsAt(x, random))];
  return { name, samples, taxa, rows, ages, place: { lat, lon }, modern, truth };
}

export const training = simulateLakes();
/** The first has an age after 1950 and a tie, and shares a date with the second. */
export const cores = [
  simulateCore('north', [-40, 200, 500, 500, 900, 1400, 2000], 61),
  simulateCore('south', [0, 300, 900, 1200, 1700], 59),
];
