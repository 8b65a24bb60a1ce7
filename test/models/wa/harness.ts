// Fits a calibration and returns its results as plain arrays.
import { expect } from 'vitest';
import { createRandom, loadBackend } from '../../../dsl/index.js';
import { resolveOptions } from '../../../models/options.js';

const means = ({ posteriors }) => posteriors.map((posterior) => posterior?.mean);

export async function run(model, training, options = {}, { backend = 'wasm', cores = [], seed = 1 } = {}) {
  const warnings = [];
  const context = {
    backend: await loadBackend(backend),
    seed,
    warn: (text) => warnings.push(text),
    note() {},
    sampler: {},
  };
  const fit = await model.fit(training, resolveOptions(model, { options }), context);
  const predictions = {
    apparent: means(fit.reconstruct(training)),
    leaveOneOut: means(fit.leaveOneOut()),
    cores: cores.map((core) => means(fit.reconstruct(core))),
    posteriors: fit.leaveOneOut().posteriors,
  };
  fit.dispose();
  const tables = fit
    .tables()
    .map(({ name, columns, rows }) => [
      name,
      [...rows].map((row) => Object.fromEntries(columns.map((heading, i) => [heading, row[i]]))),
    ]);
  return { ...predictions, tables: Object.fromEntries(tables), summary: fit.summary, warnings };
}

export const column = (records, name) => records.map((record) => Number(record[name]));

export function expectClose(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  expect(actual.length).toBeGreaterThan(0);
  expect(Math.max(...actual.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(tolerance);
}

export const trainingSet = (rows, environment) => ({
  samples: rows.map((_, i) => `site ${i + 1}`),
  taxa: rows[0].map((_, k) => `taxon ${k + 1}`),
  rows,
  variable: 'pH',
  environment,
});

export const pickSites = (training, keep) => ({
  ...training,
  samples: training.samples.filter((_, i) => keep(i)),
  rows: training.rows.filter((_, i) => keep(i)),
  environment: training.environment.filter((_, i) => keep(i)),
});

/** Simulated Gaussian responses, with unequal site totals and, unless `noisy` is off, noise and absences. */
export function simulate(sites, taxa, { noisy = true } = {}) {
  const random = createRandom(1, sites, taxa);
  const environment = Array.from({ length: sites }, () => 4 + 4 * random.uniform());
  const widths = Array.from({ length: taxa }, () => 0.5 + random.uniform());
  // The first taxon is never absent, so no site is empty.
  const noise = (k) => (!noisy ? 1 : k > 0 && random.uniform() < 0.2 ? 0 : 0.5 + random.uniform());
  const rows = environment.map((x) =>
    widths.map((width, k) => 30 * noise(k) * Math.exp(-(((x - 4 - (4 * k) / (taxa - 1)) / width) ** 2) / 2)),
  );
  return trainingSet(rows, environment);
}
