// Stages 4 and 5 of Parnell et al.: from each layer's mixtures to draws of the climates and their volatilities.
import { transform } from '../../dsl/index.js';
import { printPlan, sample, type SampleOptions, type Samples } from '../../inference/index.js';
import { checkChoice, checkProblem } from './checks.js';
import { historyModel } from './model.js';
import { historyPlan, type HistorySchedule, PLANS, SCHEDULES, usualThin } from './plans.js';
import { type HistoryProblem, learntSettings } from './problem.js';

export interface HistoryOptions
  extends
    HistorySchedule,
    Pick<
      SampleOptions,
      | 'seed'
      | 'chains'
      | 'warmup'
      | 'draws'
      | 'thin'
      | 'backend'
      | 'workers'
      | 'journal'
      | 'progress'
      | 'warn'
    > {
  /** Hears each line of the plan. */
  note?(message: string): void;
}

export interface HistoryDraws {
  /**
   * Records `climate` on [layer, variable]; `v` on [interval, variable], where interval i leads from layer i to
   * layer i + 1 and v is 0 between tied layers; and those of `eta`, `phi` and `variance` that are learnt, and
   * the unknowns that a variant adds.
   */
  readonly samples: Samples;
  /** For each draw, chain after chain: the index of its chronology. */
  readonly chronology: Int32Array;
  /** Whether the variances are those of the inverse Gaussian process, whose bridge then holds between the layers. */
  readonly isNig: boolean;
}

export async function sampleHistory(
  problem: HistoryProblem,
  options: HistoryOptions = {},
): Promise<HistoryDraws> {
  const { plan: name, schedule, note, ...settings } = options;
  checkChoice('plan', name, PLANS);
  checkChoice('schedule', schedule, SCHEDULES);
  checkProblem(problem);
  const { changes } = problem;
  const model = transform(historyModel(problem), ...(changes ? [changes] : []));
  const learnt = [...learntSettings(problem.walk), ...Object.keys(changes?.add ?? {})].filter(
    (each) => !('values' in model.variable(each)),
  );
  const plan = historyPlan(model, problem, { plan: name, schedule });
  for (const line of printPlan(plan).split('\n')) note?.(`Plan: ${line}`);
  const samples = await sample(model, {
    ...settings,
    thin: settings.thin ?? usualThin(problem, { plan: name, schedule }),
    plan,
    record: ['climate', 'v', ...learnt],
  });
  const rows = samples.kernels.find(({ kernel }) => kernel === 'cut')?.statistics.row.values;
  return {
    samples,
    isNig:
      problem.walk.kind === 'nig' &&
      Object.values(changes ?? {}).every((byName) => !Object.hasOwn(byName ?? {}, 'stepVariance')),
    chronology: rows ? Int32Array.from(rows) : new Int32Array(samples.chains * samples.draws),
  };
}
