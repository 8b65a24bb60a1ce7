// A short trial run, in which each model is checked before it is sampled.
import { InputError } from '../../dsl/index.js';
import { defaultPlan, sample } from '../../inference/index.js';
import { inspect, type Subject } from './inspect.js';
import type { Report } from './report.js';

/** Enough for the run to go on to its next model and its tables. */
const SHORT = { chains: 1, warmup: 30, draws: 20, thin: 1, anneal: undefined, warn: false } as const;

export interface Rehearsal {
  /** Stands in for `sample`, and is just that outside `perform`. */
  readonly engine: typeof sample;
  /**
   * Gives the models that were sampled, or nothing if a fault in one stopped the run. One that is sampled again and
   * again, as in folds, is checked once.
   */
  perform(trial: () => Promise<unknown>): Promise<Subject[] | undefined>;
}

export function createRehearsal(seed: number, report: Report): Rehearsal {
  const subjects = new Map<string, Subject>();
  let [isOn, isHalted] = [false, false];
  return {
    async engine(model, given = {}) {
      if (!isOn) return sample(model, given);
      const { plan = defaultPlan(model), init, anneal, warmup, thin } = given;
      const key = JSON.stringify([model.variables.map(({ name }) => name), plan.map(({ kernel }) => kernel)]);
      if (!subjects.has(key)) {
        const known = report.faults.length;
        subjects.set(key, { model, plan, init, anneal, warmup, thin, stage: subjects.size + 1 });
        inspect(subjects.get(key)!, seed, report);
        isHalted ||= report.faults.length > known;
      }
      if (isHalted) throw new Error('The model is faulty.');
      return sample(model, { ...given, ...SHORT });
    },
    async perform(trial) {
      isOn = true;
      try {
        await trial();
        return [...subjects.values()];
      } catch (error) {
        if (isHalted) return undefined;
        if (error instanceof InputError) throw error;
        throw new InputError(`The trial run failed: ${(error as Error)?.message ?? error}`);
      } finally {
        isOn = false;
      }
    },
  };
}
