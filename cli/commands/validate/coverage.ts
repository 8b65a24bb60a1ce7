// coverage.csv: how often central intervals of several sizes hold the observed value.
import { quantileOf } from '../../../inference/diagnostics/order.js';
import { type Posterior, posteriorQuantile, type Table, type Validation } from '../../../models/index.js';

const PERCENTS = [10, 20, 30, 40, 50, 60, 70, 80, 90, 95];

/** Draws are sorted once, not for each quantile. */
function quantilesOf(posterior: Posterior): (probability: number) => number {
  if (posterior.kind !== 'draws') return (probability) => posteriorQuantile(posterior, probability);
  const sorted = Float64Array.from(posterior.draws).sort();
  return (probability) => quantileOf(sorted, probability);
}

function rowsOf({ variable, observed, posteriors }: Validation): (string | number)[][] {
  const inside = PERCENTS.map(() => 0);
  posteriors.forEach((posterior, site) => {
    if (!posterior) return;
    const quantile = quantilesOf(posterior);
    PERCENTS.forEach((percent, k) => {
      const [lower, upper] = [quantile((100 - percent) / 200), quantile((100 + percent) / 200)];
      if (lower <= observed[site] && observed[site] <= upper) inside[k]++;
    });
  });
  const sites = posteriors.filter(Boolean).length;
  return PERCENTS.map((percent, k) => [variable, percent / 100, inside[k] / sites, sites]);
}

export const coverageTable = (results: readonly Validation[]): Table => ({
  name: 'coverage',
  columns: ['variable', 'level', 'coverage', 'sites'],
  rows: results.flatMap(rowsOf),
});
