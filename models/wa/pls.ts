// Partial least squares on standardised ln(y + 1), the linear method of ter Braak & Juggins (1993).
import { expr, select } from '../../dsl/index.js';
import { calibration } from '../calibration.js';
import { extractComponents } from './components.js';
import type { Estimator } from './estimator.js';
import { componentOptions, selectComponents, selectedFit } from './selection.js';
import { usableSites } from './sites.js';

type Name = 'mean' | 'sd' | 'intercept';

const partialLeastSquares: Estimator<Name | 'coefficient'> = (data, fold) => {
  const { site, taxon, abundance } = data;
  const logged = abundance.log1p();
  const moments = fold.moments({ table: logged, siteWeight: expr(1).broadcast([site]) });
  const { predictorMean: mean, environmentMean: intercept } = moments;

  // Standardising a taxon is the same as dividing its score by its sum of squares.
  const squares = select(fold.varies(logged), moments.predictorSquares, 0);
  const { slope, rank } = extractComponents(data, moments, squares);
  const sd = squares.div(fold.kept.sum().sub(1)).sqrt();
  return {
    parameters: { mean, sd, intercept, coefficient: slope.mul(sd) },
    rank,
    predict: (sample) => sample.log1p().sub(mean).mul(slope).sum(taxon).add(intercept),
    divisorTerms: logged.sub(logged.mean(site)).square(),
  };
};

export const pls = calibration({
  name: 'pls',
  description: 'Partial least squares on standardised ln(y + 1) (ter Braak & Juggins 1993)',
  options: componentOptions,
  fit(training, { components }, context) {
    const sites = usableSites(training);
    const limits = { components, dimensions: sites.seen.length };
    const selection = selectComponents<Name>(partialLeastSquares, sites, limits, context);
    const fit = selectedFit(selection, sites, ['mean', 'sd']);
    return { ...fit, summary: { ...fit.summary, intercept: selection.fitted.parameters.intercept[0] } };
  },
});
