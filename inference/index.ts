// The public engines. Whatever is exported here is kept for good.
export { enumerate, type GridOptions, type GridPosterior } from './grid/enumerate.js';
export type { Prediction, Predictive, PredictiveOptions, Query } from './grid/predictive.js';
