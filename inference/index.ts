// What models/ may import. New exports belong in public.ts, which is what the package exports.
export * from './public.js';

// For what runs calibrations. No calibration may use these, since its copy by `varve new` could not import them.
export { caseSimulator } from './simulation/cases.js';
export { inTurn } from './pieces/journal.js';
export { oneDraw } from './simulation/one-draw.js';
export { type Columns, covarianceOf } from './diagnostics/covariance.js';
export { kernelLogDensity, midQuantile, modeOf } from './diagnostics/kernel-density.js';
export { criticalT, twoSidedP } from './diagnostics/student.js';
export { whiteningOf } from './diagnostics/whitening.js';
export { type Cloud, type MixtureEstimate, mixtureFitter } from './mixtures/fitter.js';
