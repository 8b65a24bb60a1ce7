// The public engines. Whatever is exported here is kept for good.
export { enumerate, type GridOptions, type GridPosterior } from './grid/enumerate.js';
export type { Prediction, Predictive, PredictiveOptions, Query } from './grid/predictive.js';
export type { KernelRecord, Samples } from './chains/samples.js';
export { defaultPlan, type Sampler } from './plan/default.js';
export { type Plan, printPlan, type Step, type StepOptions } from './plan/step.js';
export { sample, type SampleOptions } from './sample.js';
export { type CutSamples, sampleCut } from './sample-cut.js';
export { completePlan } from './plan/complete.js';
export { type Chains, essBulk, essTail, mcseMean, rhat } from './diagnostics/estimates.js';
export { type ParameterSummary, summarise, summaryTable } from './diagnostics/summary.js';
export { metropolis, type MetropolisOptions } from './kernels/metropolis/step.js';
export { tmcmc, type TmcmcOptions } from './kernels/tmcmc/step.js';
export { diagnose } from './diagnostics/diagnose.js';
export { highestDensityRegion, type Interval } from './diagnostics/highest-density.js';
export { posteriorPredictive, type PosteriorPredictiveOptions } from './diagnostics/predictive.js';
export { nuts, type NutsOptions } from './kernels/nuts/step.js';
export { collapsed, type CollapsedOptions } from './kernels/collapsed/step.js';
export { bridge, type WalkDraw } from './markov/bridge.js';
export { integrateOut } from './markov/integrate.js';
export { cut, type CutOptions } from './kernels/cut/step.js';
export { gibbs, type GibbsOptions } from './kernels/gibbs/step.js';
export { lattice, type LatticeOptions } from './kernels/lattice/step.js';
export type { Annealing } from './chains/anneal.js';
export { interweave, type InterweaveOptions } from './kernels/interweave/step.js';
export { urn, urnSplits } from './kernels/urn/step.js';
export { urnAtoms, type UrnAtomsOptions } from './kernels/urn/atoms-step.js';
export { irmcmc, type IrmcmcOptions, type IrmcmcResult, type LeftOutCase } from './irmcmc/irmcmc.js';
export type { IrmcmcSettings } from './irmcmc/settings.js';
export { compareSamplers, type CompareSamplersOptions } from './compare/compare.js';
export type { Contender, RunLength } from './compare/contender.js';
export type { ComparedPlan, ComparedRun, SamplerComparison, SamplerFigures } from './compare/standings.js';
export {
  checkBySimulation,
  type RankedQuantity,
  type SimulationCheck,
  type SimulationCheckOptions,
} from './checks/simulation-based.js';
export type { Journal } from './pieces/journal.js';
export { eachPiece, type Pieces } from './pieces/each-piece.js';
