import { calibration, reconstructThroughTime } from '../../../models/index.js';
import { lakes } from '../toy.js';

export const normal = (x, mean, sd) => Math.exp(-0.5 * ((x - mean) / sd) ** 2) / sd;
export const total = (values) => Array.from(values).reduce((a, b) => a + b, 0);
export const range = (from, to, count) =>
  Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));

export function onGrid(points, height) {
  const heights = points.map(height);
  const sum = total(heights);
  return { kind: 'grid', points, probabilities: heights.map((each) => each / sum) };
}

/** A proxy whose calibration gives these posteriors. */
export const proxyOf = (name, ages, posteriors, prior) => ({
  name,
  calibration: calibration({
    name: 'given',
    description: '',
    options: {},
    fit: () => ({ prior, reconstruct: () => ({ posteriors }) }),
  }),
  training: lakes,
  core: { samples: ages.map((_, i) => `s${i + 1}`), taxa: ['cold'], rows: ages.map(() => [1]) },
  chronologies: [ages],
});

export async function run(proxies, settings) {
  const tables = {};
  const result = await reconstructThroughTime(proxies, {
    warn() {},
    onTable: ({ name, columns, rows }) => {
      tables[name] = Array.from(rows, (row) => Object.fromEntries(columns.map((key, k) => [key, row[k]])));
    },
    sampler: { chains: 2, warmup: 100, draws: 2000 },
    ...settings,
  });
  return {
    ...result,
    tables,
    estimates: Object.fromEntries(tables.summary.map((row) => [row.parameter, row])),
  };
}

/** The Rauch-Tung-Striebel smoother of a walk with a diffuse start. An event has an age, and perhaps a reading y with its sd. */
export function kalmanSmoother(events, stepVariance) {
  const sorted = events.toSorted((a, b) => a.age - b.age);
  let [mean, variance] = [0, 1e9];
  const states = sorted.map((event, i) => {
    if (i > 0) variance += stepVariance(event.age - sorted[i - 1].age);
    const predicted = variance;
    if (event.y !== undefined) {
      const gain = variance / (variance + event.sd ** 2);
      [mean, variance] = [mean + gain * (event.y - mean), gain * event.sd ** 2];
    }
    return { ...event, mean, variance, predicted };
  });
  for (let i = states.length - 2; i >= 0; i--) {
    const [now, next] = [states[i], states[i + 1]];
    const gain = now.variance / next.predicted;
    now.mean += gain * (next.mean - now.mean);
    now.variance += gain * gain * (next.variance - next.predicted);
  }
  return states;
}
