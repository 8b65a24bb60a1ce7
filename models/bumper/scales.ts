// The figures of a training set from which BUMPER sets its priors (Holden et al. 2017, section 2.4).
import { axis, constant, evaluate, InputError, select } from '../../dsl/index.js';
import type { TrainingSet } from '../calibration.js';

export interface Scales {
  readonly lowest: number;
  readonly highest: number;
  /** The indicative tolerance t′. */
  readonly tolerance: number;
  /** For each taxon: the number and the share of sites that hold it, and its mean percentage there. */
  readonly occurrences: Float64Array;
  readonly frequency: Float64Array;
  readonly meanAbundance: Float64Array;
  /** The mean number of taxa at a site. */
  readonly richness: number;
  /** The mean number of sites that hold a taxon. */
  readonly samplingDensity: number;
}

/** Every taxon of the training set must occur in it. */
export function measureScales(training: TrainingSet): Scales {
  const [site, taxon] = [axis('site', training.samples.length), axis('taxon', training.taxa.length)];
  const x = constant([site], training.environment);
  const y = constant([site, taxon], training.rows);
  const occurrences = y.gt(0).sum(site);
  const optimum = y.mul(x).sum(site).div(y.sum(site)); // Eq. 14
  const spread = select(y.gt(0), x.sub(optimum).square(), 0).sum(site).div(occurrences).sqrt();
  const repeated = occurrences.ge(2);
  const found = evaluate({
    lowest: x.min(),
    highest: x.max(),
    tolerance: select(repeated, spread, 0).sum().div(repeated.sum()), // Eq. 13
    occurrences,
    meanAbundance: y.sum(site).div(occurrences),
    presences: occurrences.sum(),
  });
  const [[lowest], [highest], [tolerance], [presences]] = [
    found.lowest,
    found.highest,
    found.tolerance,
    found.presences,
  ].map(({ values }) => values);
  if (!(tolerance > 1e-9 * (highest - lowest))) {
    throw new InputError(
      `${training.source ?? 'The training set'}: no taxon occurs at two sites that differ in ${training.variable}, ` +
        'so BUMPER cannot set its priors. Add sites, or merge taxa.',
    );
  }
  return {
    lowest,
    highest,
    tolerance,
    occurrences: found.occurrences.values,
    frequency: found.occurrences.values.map((count) => count / site.size),
    meanAbundance: found.meanAbundance.values,
    richness: presences / site.size,
    samplingDensity: presences / taxon.size,
  };
}
