// When importance weights count as collapsed.

export const WORST_PARETO_K = 0.7;
/** With this effective size, the weights' own error in a mean is at most about 0.1 sd. */
const ENOUGH_SIZE = 100;

/** The paper's resampling never repeats a draw, so it needs as many good ones as it takes. */
export const leastEffectiveSize = (weights: string, resamples: number): number =>
  weights === 'paper' ? resamples : Math.min(resamples, ENOUGH_SIZE);
