// A calibration small enough to work out by hand: a sample's abundance-weighted mean of the taxa's optima.
import { z } from 'zod';
import { alignTaxa } from '../../models/abundances.js';
import { calibration } from '../../models/calibration.js';

const sum = (values) => Array.from(values).reduce((a, b) => a + b, 0);
const weightedMean = (weights, values) =>
  sum(Array.from(weights, (weight, k) => weight * values[k])) / sum(weights);

function onGrid(mean, sd) {
  const points = Array.from({ length: 101 }, (_, k) => k / 10);
  const heights = points.map((point) => Math.exp(-0.5 * ((point - mean) / sd) ** 2));
  return { kind: 'grid', points, probabilities: heights.map((height) => height / sum(heights)) };
}

export const toy = calibration({
  name: 'toy',
  description: 'Weighted averages without deshrinking',
  options: {
    sd: z.number().positive().default(0.5).describe('Width of every posterior'),
    shift: z.number().default(0),
    form: z.enum(['normal', 'grid']).default('normal'),
    fault: z.enum(['none', 'nan', 'table']).default('none'),
  },
  presets: { wide: { sd: 2, form: 'grid' } },
  fit(training, { sd, shift, form, fault }, context) {
    const taxa = training.taxa.filter((_, k) => training.rows.some((row) => row[k] > 0));
    const rows = alignTaxa(training, taxa);
    const optima = taxa.map((_, k) =>
      weightedMean(
        rows.map((row) => row[k]),
        training.environment,
      ),
    );
    context.note(`Fitted ${rows.length} sites.`);
    function* optimumRows() {
      yield* taxa.map((taxon, k) => [taxon, optima[k]]);
      if (fault === 'table') throw new Error('The table broke.');
    }
    return {
      summary: { taxa: taxa.length },
      tables: () => [{ name: 'optima', columns: ['taxon', 'optimum'], rows: optimumRows() }],
      reconstruct: (samples) => ({
        posteriors: alignTaxa(samples, taxa).map((row) => {
          if (sum(row) === 0) return undefined;
          const mean = fault === 'nan' ? NaN : weightedMean(row, optima) + shift;
          return form === 'grid' ? onGrid(mean, sd) : { kind: 'normal', mean, sd };
        }),
      }),
    };
  },
});

/** The optima are 3, 5 and 7. */
export const lakes = {
  samples: ['a', 'b', 'c', 'd'],
  taxa: ['cold', 'mild', 'warm'],
  rows: [
    [2, 0, 0],
    [2, 1, 0],
    [0, 1, 2],
    [0, 0, 2],
  ],
  variable: 'pH',
  environment: [2, 4, 6, 8],
};
