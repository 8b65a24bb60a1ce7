// A run of several variables together.
import type { z } from 'zod';
import { InputError } from '../dsl/index.js';
import type { Awaitable, Calibration, Context, Fit, JointFit, Options, TrainingSet } from './calibration.js';
import { checkTrainingSet } from './checks.js';
import { keepSites, type Run, type RunSettings, startRun } from './run.js';

export interface JointRun<Shape extends z.ZodRawShape> extends Run<Shape> {
  /** As `training`, for each variable. */
  readonly trainings: readonly TrainingSet[];
}

/** Refuses sets that differ in more than their variable. */
function checkAlike([first, ...others]: readonly TrainingSet[]): void {
  const counts = ({ samples, taxa, rows }: TrainingSet): string =>
    JSON.stringify([samples, taxa, rows.map((row) => Array.from(row))]);
  for (const other of others) {
    checkTrainingSet(other);
    if (counts(other) === counts(first)) continue;
    throw new InputError(
      `The training sets of ${first.variable} and ${other.variable} differ in their sites, taxa or abundances. To fit variables together, give all the same.`,
    );
  }
}

export async function startJointRun<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  sets: readonly TrainingSet[],
  settings: RunSettings<Shape>,
): Promise<JointRun<Shape>> {
  const run = await startRun(calibration, sets[0], settings);
  checkAlike(sets);
  const used = new Set(run.training.samples);
  const others = sets.slice(1).map((set) => {
    const { variable, environment } = keepSites(set, (site) => used.has(set.samples[site]));
    return { ...run.training, variable, environment };
  });
  return { ...run, trainings: [run.training, ...others] };
}

/** The sets in the groups that are fitted together. */
export const groupsOf = <Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  sets: readonly TrainingSet[],
): (readonly TrainingSet[])[] => (calibration.fitJointly ? [sets] : sets.map((set) => [set]));

/** One fit to a single set, or to several together. */
export const fitSets = <Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  sets: readonly TrainingSet[],
  options: Options<Shape>,
  context: Context,
): Awaitable<Fit | JointFit> =>
  sets.length > 1
    ? calibration.fitJointly!(sets, options, context)
    : calibration.fit(sets[0], options, context);
