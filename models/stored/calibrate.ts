// Fits a calibration once, and keeps all that is needed to rebuild the fit without sampling it.
import type { z } from 'zod';
import { InputError } from '../../dsl/index.js';
import { inTurn, sample } from '../../inference/index.js';
import type { Calibration, Context, TrainingSet } from '../calibration.js';
import { checkTrainingSet } from '../checks.js';
import { groupsOf, startJointRun } from '../joint-run.js';
import { resolveOptions } from '../options.js';
import { calibrationNames, loadCalibration } from '../registry.js';
import { type RunSettings, sendTables } from '../run.js';
import { toBytes, toPlain } from './bytes.js';
import { storeRun } from './draws.js';
import type { Stored, StoredFit } from './format.js';
import { jointError, refuseJoint } from './joint.js';
import { placesOf, toStoredSet } from './training.js';
import { type Keeper, type Probed, watchFit } from './watched-fit.js';

type Kept = Pick<StoredFit, 'runs' | 'remembered'>;

/** Work that is remembered is stored as its result and its warnings. The chains inside it are not. */
function createRecorder(context: Context): Kept & { keeper: Keeper; context: Context } {
  const { runs, remembered }: Kept = { runs: [], remembered: [] };
  let started = 0;
  let inside: string[] | undefined;
  const keeper: Keeper = {
    async engine(model, options = {}) {
      if (inside) return sample(model, options);
      const index = started++;
      const samples = await sample(model, options);
      runs[index] = await storeRun(samples, options);
      return samples;
    },
    async remember(name, work) {
      if (inside) return work();
      if (remembered.some((each) => each.name === name))
        throw new InputError(`The fit remembers two values as '${name}'. Give each a name of its own.`);
      const warnings: string[] = (inside = []);
      try {
        const value = await work();
        toPlain(value, `The remembered value '${name}'`);
        remembered.push({ name, value: structuredClone(value), warnings });
        return value;
      } finally {
        inside = undefined;
      }
    },
  };
  function warn(message: string): void {
    inside?.push(message);
    context.warn(message);
  }
  return { runs, remembered, keeper, context: { ...context, warn } };
}

/** The sites with the lowest, the middle and the highest value. */
function probeSites({ samples, environment }: TrainingSet): string[] {
  const order = [...samples.keys()].sort((a, b) => environment[a] - environment[b]);
  return [0, order.length >> 1, order.length - 1].map((rank) => samples[order[rank]]);
}

/** Whether a core's chains would learn from the training sites as well. */
const isJoint = ({ model, options }: NonNullable<Probed['sampled']>, { samples }: TrainingSet): boolean =>
  !options.plan?.some(({ kernel }) => kernel === 'cut') &&
  model.variables.some(
    ({ kind, axes }) =>
      kind === 'observed' && axes.some(({ labels }) => samples.every((site) => labels?.includes(site))),
  );

/** The options with their final values. Refuses, before any work is done, those that no file could give back. */
export function storableOptions(calibration: Calibration, settings: RunSettings): Record<string, unknown> {
  const options = resolveOptions(calibration, settings);
  refuseJoint(calibration.name, options);
  for (const [name, value] of Object.entries(options)) {
    const what = `The option ${name} of ${calibration.name}`;
    const again = (calibration.options[name] as z.ZodType).safeParse(value).data;
    if (JSON.stringify(toPlain(again, what)) === JSON.stringify(toPlain(value, what))) continue;
    throw new InputError(`${what} cannot be stored, since its schema transforms it. Do that in fit instead.`);
  }
  return options;
}

/** One fit: to one set, or to several together. */
export async function storeFit(
  calibration: Calibration,
  sets: readonly TrainingSet[],
  settings: RunSettings,
): Promise<StoredFit> {
  const { trainings, options, context: given } = await startJointRun(calibration, sets, settings);
  const { runs, remembered, keeper, context } = createRecorder(given);
  const { fit, probe } = await watchFit({ calibration, trainings, options, context }, keeper);
  try {
    await sendTables([fit], settings.onTable);
    const { probes, sampled } = await probe(probeSites(trainings[0]));
    if (sampled && isJoint(sampled, trainings[0])) {
      throw jointError(
        calibration.name,
        'Sample the training set alone in its fit, or reconstruct from the training files.',
      );
    }
    if (calibration.runsChains && runs.length + remembered.length === 0) {
      context.warn(
        `No draws are stored, since the fit of ${calibration.name} started no chains by runChains. Whatever it samples in another way is sampled again for each core.`,
      );
    }
    return {
      variables: sets.map(({ variable }) => variable),
      summary: { ...fit.summary },
      probes,
      remembered,
      runs,
    };
  } finally {
    fit.dispose?.();
  }
}

/** The whole file. `origin` is what only the command knows. */
export async function toFile(
  calibration: Calibration,
  sets: readonly TrainingSet[],
  settings: RunSettings,
  fits: StoredFit[],
  origin?: Pick<Stored, 'version' | 'model' | 'places'>,
): Promise<Uint8Array> {
  const { name } = calibration;
  const { preset, seed = 1, backend = 'wasm', sampler: { chains, warmup, draws } = {} } = settings;
  const isBuiltIn = async (): Promise<boolean> =>
    calibrationNames.includes(name) && (await loadCalibration(name)) === calibration;
  return toBytes({
    version: origin?.version,
    model: origin?.model ?? { name, builtIn: await isBuiltIn(), files: [] },
    preset,
    options: resolveOptions(calibration, settings),
    seed,
    backend: typeof backend === 'string' ? backend : backend.name,
    sampler: { chains, warmup, draws },
    training: sets.map(toStoredSet),
    places: origin?.places ?? placesOf(sets),
    fits,
  });
}

/**
 * Fits a calibration, and gives the bytes of a file that `openCalibration` and `reconstruct --calibration` read.
 * A list of sets, one for each variable, gives one file.
 */
export async function calibrate<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  training: TrainingSet | readonly TrainingSet[],
  settings: RunSettings<Shape> = {},
): Promise<Uint8Array> {
  const sets = 'variable' in training ? [training] : training;
  const [model, given] = [calibration as Calibration, settings as RunSettings];
  if (sets.length === 0 || new Set(sets.map(({ variable }) => variable)).size < sets.length)
    throw new InputError('calibrate needs one training set for each variable, and at least one.');
  storableOptions(model, given);
  sets.forEach(checkTrainingSet);
  const fits = await inTurn(groupsOf(model, sets), (group) => storeFit(model, group, given));
  return toFile(model, sets, given, fits);
}
