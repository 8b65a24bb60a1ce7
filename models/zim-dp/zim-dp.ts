import { calibration, type TrainingModel } from '../calibration.js';
import { watchedOf } from './chains.js';
import { poseWithCurve } from './curve.js';
import { fitAlone, fitJointly } from './fit.js';
import { priorOf, zimModel } from './model.js';
import { prepareCounts, PRESETS, zimOptions } from './options.js';
import { scheduleOf } from './plans.js';
import type { Problem } from './problem.js';

function trainingModel(problem: Problem): TrainingModel {
  const model = zimModel({ problem });
  return {
    model,
    over: 'site',
    values: 'x_modern',
    prior: priorOf(problem, problem.variables.length > 1 ? model.axis('variable') : undefined),
    scaling: problem.variables.map(({ centre, scale }) => ({ centre, scale })),
    record: watchedOf(model),
    ...scheduleOf(problem, model),
  };
}

export const zimDp = calibration({
  name: 'zim-dp',
  description: 'Zero-inflated counts with Dirichlet-process responses, by MCMC (Mukhopadhyay & Bhattacharya)',
  options: zimOptions,
  presets: PRESETS,
  coreOptions: ['prior', 'priorSpread', 'priorCorrelation'],
  runsChains: true,
  prepare: prepareCounts,

  fit: async (training, options, context) => fitAlone(await poseWithCurve([training], options), context),
  fitJointly: async (sets, options, context) => fitJointly(await poseWithCurve(sets, options), context),

  declare: async (sets, options) => trainingModel(await poseWithCurve(sets, options)),

  // The efforts have a flat prior, so counts are drawn from the paper's form, which has the same responses.
  generate: async (sets, options) => ({
    ...trainingModel(await poseWithCurve(sets, options)),
    forward: zimModel({ problem: await poseWithCurve(sets, { ...options, plan: 'paper' }) }),
  }),
});
