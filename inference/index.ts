// The public engines. Whatever is exported here is kept for good.
export { enumerate, type GridOptions, type GridPosterior } from './grid/enumerate.js';
export type { Prediction, Predictive, PredictiveOptions, Query } from './grid/predictive.js';
export type { KernelRecord, Samples } from './chains/samples.js';
export { defaultPlan, type Sampler } from './plan/default.js';
export { type Plan, printPlan, type Step, type StepOptions } from './plan/step.js';
export { sample, type SampleOptions } from './sample.js';
export { type Chains, essBulk, essTail, mcseMean, rhat } from './diagnostics/estimates.js';
export { type ParameterSummary, summarise, summaryTable } from './diagnostics/summary.js';
export { metropolis, type MetropolisOptions } from './kernels/metropolis/step.js';
export { tmcmc, type TmcmcOptions } from './kernels/tmcmc/step.js';
export { diagnose } from './diagnostics/diagnose.js';
export { highestDensityRegion, type Interval } from './diagnostics/highest-density.js';
export { posteriorPredictive, type PosteriorPredictiveOptions } from './diagnostics/predictive.js';
export { nuts, type NutsOptions } from './kernels/nuts/step.js';
export { gibbs, type GibbsOptions } from './kernels/gibbs/step.js';
