// The discrepancy measures of Mukhopadhyay & Bhattacharya. Each is a sum over sites, and g is a site's log density.
import type { Site } from './site.js';

export const MEASURES = [
  { measure: 'T1', centre: 'mode' },
  { measure: 'T1', centre: 'median' },
  { measure: 'T2', centre: undefined },
  { measure: 'T3', centre: 'mode' },
  { measure: 'D1', centre: 'median' },
  { measure: 'D1*', centre: 'median' },
  { measure: 'D2', centre: 'mode' },
  { measure: 'D3', centre: 'mode' },
] as const;

/** Var(g) is 0.5 for a normal posterior, but 0 for a flat one. */
const LEAST_VARIANCE = 0.01;

/** Writes, for one of the site's points after another, its term of each measure. */
export function writeTerms(site: Site, terms: Float64Array): void {
  const { logDensity, fromMode, fromMedian, atMode, atMedian, variables } = site;
  const variance = Math.max(site.logDensityVariance, LEAST_VARIANCE);
  const sd = Math.sqrt(variance);
  for (let k = 0, at = 0; k < logDensity.length; k++) {
    const offMode = Math.abs(logDensity[k] - atMode);
    const offMedian = Math.abs(logDensity[k] - atMedian);
    // Eq. 15 for one variable is a distance, and eq. 20 for several is a squared one.
    terms[at++] = variables === 1 ? Math.sqrt(fromMode[k]) : fromMode[k];
    terms[at++] = variables === 1 ? Math.sqrt(fromMedian[k]) : fromMedian[k];
    terms[at++] = logDensity[k]; // Eqs. 16 and 21.
    terms[at++] = fromMode[k]; // T3 and the rest are in supplement S-3.
    terms[at++] = offMedian;
    terms[at++] = offMedian / sd;
    terms[at++] = Math.sqrt(offMode) / sd; // Its eq. 18 is garbled as printed.
    terms[at++] = offMode / variance;
  }
}
