// The public calibrations, and what runs and scores any of them. Whatever is exported here is kept for good.
export { bummer } from './bummer/bummer.js';
export { bumper } from './bumper/bumper.js';
export {
  alignTaxa,
  type Assemblages,
  type Calibration,
  calibration,
  type Context,
  type Fit,
  type Options,
  type Predictions,
  type SamplerSettings,
  type Table,
  type TrainingSet,
} from './calibration.js';
export { runChains } from './chains.js';
export { checkAssemblages, checkTrainingSet } from './checks.js';
export type { HistoryProblem, LayerMixture, Walk, WalkSetting } from './history/problem.js';
export { type HistoryDraws, type HistoryOptions, sampleHistory } from './history/sample.js';
export { type OptionChoices, parseOption, resolveOptions } from './options.js';
export {
  type Posterior,
  posteriorCrps,
  posteriorMean,
  posteriorQuantile,
  posteriorSd,
  type PosteriorSummary,
  summarisePosterior,
} from './posterior.js';
export { reconstruct, type Reconstruction } from './reconstruct.js';
export { calibrationNames, loadCalibration } from './registry.js';
export type { RunResult, RunSettings } from './run.js';
export {
  crossValidate,
  type Scheme,
  type Validation,
  type ValidationSettings,
} from './validation/cross-validate.js';
export { type Performance, scorePredictions } from './validation/scores.js';
export { pls } from './wa/pls.js';
export { wa } from './wa/wa.js';
export { wapls } from './wa/wapls.js';
