// Nesterov's dual averaging of a log step size (Hoffman & Gelman 2014, section 3.2).

export interface DualAveraging {
  /** The log step size that the iterates are drawn towards: μ. */
  centre: number;
  /** How strongly: γ. */
  shrinkage: number;
  count: number;
  /** The sum of the target less the acceptance. */
  shortfall: number;
  /** The weighted mean of the iterates, which is the answer. */
  average: number;
}

/** t₀ and κ. */
const DELAY = 10;
const FORGETTING = 0.75;

export function startAveraging(stepSize: number, shrinkage: number): DualAveraging {
  const centre = Math.log(stepSize);
  return { centre, shrinkage, count: 0, shortfall: 0, average: centre };
}

/** Takes in how far an acceptance fell short of its target, and returns the step size to try next. */
export function average(state: DualAveraging, shortfall: number): number {
  const count = ++state.count;
  state.shortfall += shortfall;
  const logStep = state.centre - (state.shortfall * Math.sqrt(count)) / (state.shrinkage * (count + DELAY));
  state.average += (logStep - state.average) * count ** -FORGETTING;
  return Math.exp(logStep);
}
