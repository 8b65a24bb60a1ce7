// The public calibrations, and what runs and scores any of them. Whatever is exported here is kept for good.
export { type Adequacy, type AdequacyOptions, type AdequacyTest, testAdequacy } from './adequacy/adequacy.js';
export type { HeldOut } from './adequacy/checks.js';
export { posteriorRegion, type RegionScores, scoreRegions } from './adequacy/regions.js';
export { bummer } from './bummer/bummer.js';
export { bumper } from './bumper/bumper.js';
export {
  alignTaxa,
  type Assemblages,
  type Calibration,
  calibration,
  type Context,
  type CorePaths,
  type CorePredictions,
  type DatedCore,
  type Fit,
  type Options,
  type Place,
  type Predictions,
  type SamplerSettings,
  type Table,
  type TrainingModel,
  type TrainingSet,
} from './calibration.js';
export { runChains } from './chains.js';
export { checkAssemblages, checkTrainingSet } from './checks.js';
export { type PathPoint, summarisePaths } from './cores/bands.js';
export type { NamedCore } from './cores/checks.js';
export { type CoresReconstruction, reconstructCores, type ReconstructedCore } from './cores/reconstruct.js';
export { type History, history, type MarginalPosteriors } from './history/history.js';
export { fitMixtures, type LayerMixtures, type LayerPoints } from './history/mixtures-fit.js';
export { mat } from './mat/mat.js';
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
export { spatiotemporal } from './spatiotemporal/spatiotemporal.js';
export type { TimeModel, TimeOptions } from './time/options.js';
export type { DatedProxy } from './time/proxy.js';
export { reconstructThroughTime, type TimeReconstruction, type TimeSettings } from './time/reconstruct.js';
export {
  crossValidate,
  type Scheme,
  type Validation,
  type ValidationSettings,
} from './validation/cross-validate.js';
export type { Reliability } from './validation/irmcmc.js';
export { type Performance, scorePredictions } from './validation/scores.js';
export type { Series } from './volatility/series.js';
export { type Volatility, volatility } from './volatility/volatility.js';
export { pls } from './wa/pls.js';
export { wa } from './wa/wa.js';
export { wapls } from './wa/wapls.js';
export { zimDp } from './zim-dp/zim-dp.js';
