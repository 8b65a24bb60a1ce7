// WA-PLS (ter Braak & Juggins 1993): PLS on each site's proportions, with the sites weighted by their totals
// and with weighted averages in place of weighted sums.
import { calibration, type Options } from '../calibration.js';
import { extractComponents } from './components.js';
import type { Estimator } from './estimator.js';
import { checkTolerances, NICHE_COLUMNS, type NicheName, nicheOptions, niches } from './niches.js';
import { componentOptions, selectComponents, selectedFit } from './selection.js';
import { usableSites } from './sites.js';

const weightedAveragingPls =
  (options: Options<typeof nicheOptions>): Estimator<NicheName | 'coefficient'> =>
  (data, fold) => {
    const { parameters, taxonTotal, proportions, average } = niches(data, fold, options);
    const moments = fold.moments(proportions);
    const { slope, rank } = extractComponents(data, moments, taxonTotal);
    // The updated optima ûₖ. An unseen taxon's slope is 0, which places it at the weighted mean of step 0.
    const coefficient = slope.add(moments.environmentMean);
    return {
      parameters: { ...parameters, coefficient },
      rank,
      predict: (sample) => average(sample, coefficient),
    };
  };

export const wapls = calibration({
  name: 'wapls',
  description: 'Weighted averaging partial least squares (ter Braak & Juggins 1993)',
  options: { ...componentOptions, ...nicheOptions },
  fit(training, options, context) {
    const sites = usableSites(training);
    // Proportions sum to 1, so they have one dimension fewer than there are taxa.
    const limits = { components: options.components, dimensions: sites.seen.length - 1 };
    const selection = selectComponents<NicheName>(weightedAveragingPls(options), sites, limits, context);
    checkTolerances(selection.fitted, sites, options, context);
    return selectedFit(selection, sites, NICHE_COLUMNS);
  },
});
