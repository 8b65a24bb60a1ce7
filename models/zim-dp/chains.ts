// The runs of the model: on the training set, on it and a core together, or on a core with the responses cut.
import type { Distribution, Model } from '../../dsl/index.js';
import { cut, diagnose, type Plan, type SampleOptions, type Samples } from '../../inference/index.js';
import type { Assemblages, Context } from '../calibration.js';
import { runChains } from '../chains.js';
import { zimModel } from './model.js';
import { coreStart, coreSteps, scheduleOf } from './plans.js';
import type { Problem } from './problem.js';

/** The unknowns that make up the responses. */
const UNKNOWNS = ['label', 'tolerance', 'optimum', 'variance', 'dependence', 'amplitude'];
/** What does not depend on which atom is which. Only this is summarised and diagnosed. */
const WATCHED = ['response', 'components', 'amplitude', 'variance', 'correlation', 'x'];
/** The tables need one number for each site, whichever the plan has. */
const PER_SITE = ['effort', 'log_lambda_total'];
/** After each new draw of the responses, a sample takes `thin` jumps and three times as many steps. */
const CUT_LENGTH = { draws: 500, thin: 8 };

const among = (declared: Model, names: readonly string[]): string[] =>
  names.filter((name) => declared.variables.some((each) => each.name === name));

export const unknownsOf = (declared: Model): string[] => among(declared, UNKNOWNS);

export const watchedOf = (declared: Model): string[] => among(declared, WATCHED);

export const watched = (samples: Samples): Samples => ({
  ...samples,
  names: samples.names.filter((name) => WATCHED.includes(name)),
});

async function run(
  declared: Model,
  plan: Plan,
  options: Pick<SampleOptions, 'init' | 'anneal' | 'record' | 'warmup' | 'draws' | 'thin'>,
  context: Context,
): Promise<Samples> {
  const samples = await runChains(declared, context, plan, { ...options, warn: false });
  for (const message of diagnose(watched(samples))) context.warn(message);
  return samples;
}

/** With a core, its samples are sites whose values are unknown, and their counts inform the responses. */
export function sampleResponses(problem: Problem, context: Context, core?: Assemblages): Promise<Samples> {
  const declared = zimModel({ problem, core });
  const { plan, ...schedule } = scheduleOf(problem, declared, core);
  const record = among(declared, [...new Set([...UNKNOWNS, ...WATCHED, ...PER_SITE])]);
  return run(declared, plan, { ...schedule, record }, context);
}

export function sampleCut(
  problem: Problem,
  context: Context,
  core: Assemblages,
  from: Samples,
  prior?: Distribution,
): Promise<Samples> {
  const declared = zimModel({ problem, core, cut: true, prior });
  const plan = [
    cut(...unknownsOf(declared), { from, reason: 'the core does not change the responses' }),
    ...coreSteps(declared),
  ];
  return run(declared, plan, { init: coreStart(core, true), record: ['x'], ...CUT_LENGTH }, context);
}
