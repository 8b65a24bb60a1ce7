// The public calibrations, and what runs and scores any of them. Whatever is exported here is kept for good.
export { alignTaxa, keepOccurring } from './abundances.js';
export { type Adequacy, type AdequacyOptions, type AdequacyTest, testAdequacy } from './adequacy/adequacy.js';
export type { HeldOut } from './adequacy/checks.js';
export { posteriorRegion, type RegionScores, scoreRegions } from './adequacy/regions.js';
export { bummer } from './bummer/bummer.js';
export { bumper } from './bumper/bumper.js';
export {
  type Assemblages,
  type Calibration,
  calibration,
  type Context,
  type CorePaths,
  type CorePredictions,
  type DatedCore,
  type Fit,
  type GenerativeModel,
  type Options,
  type Place,
  type Predictions,
  type SamplerSettings,
  type Table,
  type TrainingModel,
  type TrainingSet,
} from './calibration.js';
export { runChains } from './chains.js';
export { holdsTaxa } from './checks.js';
export { type Candidate, compareModels, type ComparisonSettings } from './comparison/compare-models.js';
export type { ComparedModel, ModelComparison, ModelDifference } from './comparison/differences.js';
export { type PathPoint, summarisePaths } from './cores/bands.js';
export type { NamedCore } from './cores/checks.js';
export { type CoresReconstruction, reconstructCores, type ReconstructedCore } from './cores/reconstruct.js';
export { ensemble } from './ensemble/ensemble.js';
export { type History, history, type MarginalPosteriors } from './history/history.js';
export { fitMixtures, type LayerMixtures, type LayerPoints } from './layer-mixtures.js';
export { mat } from './mat/mat.js';
export { type OptionChoices, parseOption, resolveOptions } from './options.js';
export { toPercentages, unitsOption } from './percentages.js';
export {
  type Posterior,
  posteriorCrps,
  posteriorMean,
  posteriorQuantile,
  posteriorSd,
  type PosteriorSummary,
  summarisePosterior,
} from './posterior.js';
export { type AnalogueQuality, analogueQuality, type ClosestAnalogue } from './quality/analogue-quality.js';
export { type Diversity, hillN2 } from './quality/diversity.js';
export { type Significance, type SignificanceSettings, testSignificance } from './quality/significance.js';
export { reconstruct, type Reconstruction } from './reconstruct.js';
export { calibrationNames, loadCalibration } from './registry.js';
export type { RunResult, RunSettings } from './run.js';
export { simulateCalibration, type SimulationSettings } from './simulation/calibration.js';
export type { SimulatedSet, Simulation } from './simulation/community.js';
export { type DesignSettings, simulateDesign } from './simulation/designs.js';
export type { SampleValues } from './simulation/layout.js';
export { spatiotemporal } from './spatiotemporal/spatiotemporal.js';
export { calibrate } from './stored/calibrate.js';
export { openCalibration, type OpenOptions, type StoredCalibration } from './stored/open.js';
export type { TimeModel, TimeOptions } from './time/options.js';
export type { DatedProxy } from './time/proxy.js';
export { reconstructThroughTime, type TimeReconstruction, type TimeSettings } from './time/reconstruct.js';
export { type TimeVariant, timeVariant } from './time/variant.js';
export { bootstrapCore, type BootstrapSettings, type CoreBootstrap } from './validation/bootstrap-core.js';
export { crossValidate, type Validation, type ValidationSettings } from './validation/cross-validate.js';
export type { Scheme, SchemeSettings } from './validation/schemes.js';
export { type Performance, scorePredictions } from './validation/scores.js';
export type { BootstrapErrors, Reliability, SampleError } from './validation/validated.js';
export { variant, type VariantDefinition } from './variant.js';
export type { Series } from './volatility/series.js';
export { type Volatility, volatility } from './volatility/volatility.js';
export { pls } from './wa/pls.js';
export { wa } from './wa/wa.js';
export { wapls } from './wa/wapls.js';
export { zimDp } from './zim-dp/zim-dp.js';
