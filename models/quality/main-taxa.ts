import { alignTaxa } from '../abundances.js';
import type { Assemblages } from '../calibration.js';

const MOST_TAXA = 20;

/** The taxa with the highest mean percentage, highest first. Each core has the same say. */
export function mainTaxa(cores: readonly Assemblages[]): string[] {
  const taxa = [...new Set(cores.flatMap((core) => core.taxa))];
  const means = new Float64Array(taxa.length);
  for (const core of cores) {
    for (const row of alignTaxa(core, taxa))
      row.forEach((percent, k) => (means[k] += percent / core.rows.length));
  }
  const ranked = [...taxa.keys()].filter((k) => means[k] > 0).sort((a, b) => means[b] - means[a]);
  return ranked.slice(0, MOST_TAXA).map((k) => taxa[k]);
}
