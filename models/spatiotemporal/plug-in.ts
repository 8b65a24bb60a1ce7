// Section 2.4's point estimate of the spatial covariance, by estimated generalised least squares.
import { axis, cholesky, compile, constant, input, positions, solveTriangular } from '../../dsl/index.js';
import type { Place } from '../calibration.js';
import { distanceKm } from '../places.js';
import { meanOf } from '../statistics.js';
import { type Covariance, fitVariogram } from './variogram.js';

/** Distinct places, with longitudes that have no jump, and the variable at each. */
export interface Field {
  readonly places: readonly Place[];
  readonly values: readonly number[];
}

export interface PlugIn extends Covariance {
  /** The largest distance between two places, in km. */
  readonly extent: number;
  /** The best linear prediction of the variable: the trend, and what nearby residuals add. */
  predict(place: Place): number;
}

const ROUNDS = 10;
/** Settles the trend across a straight line of places, where the data say nothing. */
const RIDGE = 1e-9;

export const covarianceAt = ({ sill, range }: Covariance, distance: number): number =>
  sill * Math.exp(-distance / range);

/** The places' centre, and their root mean square distance from it in degrees. */
export function spreadOf(places: readonly Place[]): Place & { readonly degrees: number } {
  const [lat, lon] = [meanOf(places.map((place) => place.lat)), meanOf(places.map((place) => place.lon))];
  const squares = places.map((place) => (place.lat - lat) ** 2 + (place.lon - lon) ** 2);
  return { lat, lon, degrees: Math.sqrt(meanOf(squares)) };
}

/** Fits the trend and the variogram of its residuals in turn, starting from ordinary least squares. */
export function estimateCovariance({ places, values }: Field, leastVariance: number): PlugIn {
  const distances = places.map((a) => places.map((b) => distanceKm(a, b)));
  const extent = distances.flat().reduce((a, b) => Math.max(a, b));
  const { lat, lon, degrees } = spreadOf(places);
  const covariates = (place: Place): number[] => [
    1,
    (place.lat - lat) / degrees,
    (place.lon - lon) / degrees,
  ];
  const centre = meanOf(values);

  const sites = { row: axis('site', places.length), column: axis('other_site', places.length) };
  const terms = { row: axis('term', 3), column: axis('other_term', 3) };
  const [range, share] = [input('range', []), input('share', [])];
  const correlation = constant([sites.row, sites.column], distances)
    .div(range.neg())
    .exp()
    .mul(share.neg().add(1))
    .add(share.mul(positions(sites.row).eq(positions(sites.column))));
  const factor = cholesky(correlation, sites);
  const design = constant([sites.row, terms.row], places.map(covariates));
  const centred = constant([sites.row], values).sub(centre);
  const whitened = solveTriangular(factor, design, sites);
  const normal = whitened.mul(whitened.rename(terms.row, terms.column)).sum(sites.row);
  const root = cholesky(normal.add(positions(terms.row).eq(positions(terms.column)).mul(RIDGE)), terms);
  const projected = whitened.mul(solveTriangular(factor, centred, sites)).sum(sites.row);
  const trend = solveTriangular(root, solveTriangular(root, projected, terms), { ...terms, transpose: true });
  const residuals = centred.sub(design.mul(trend).sum(terms.row));
  const weights = solveTriangular(factor, solveTriangular(factor, residuals, sites), {
    ...sites,
    transpose: true,
  });

  const program = compile({ trend, residuals, weights });
  try {
    let estimate: Covariance = { sill: 0, range: extent, nugget: 1 };
    for (let round = 0; round <= ROUNDS; round++) {
      if (round > 0) estimate = fitVariogram(distances, program.output('residuals'), extent, leastVariance);
      program.input('range').set([estimate.range]);
      program.input('share').set([estimate.nugget / (estimate.sill + estimate.nugget)]);
      program.run();
    }
    const [slopes, kriging] = [[...program.output('trend')], [...program.output('weights')]];
    const variance = estimate.sill + estimate.nugget;
    const predict = (place: Place): number =>
      covariates(place).reduce((sum, covariate, k) => sum + covariate * slopes[k], centre) +
      places.reduce((sum, site, i) => sum + kriging[i] * covarianceAt(estimate, distanceKm(place, site)), 0) /
        variance;
    return { ...estimate, extent, predict };
  } finally {
    program.dispose();
  }
}
