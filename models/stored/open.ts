// A stored calibration as a `Calibration` whose fit is the stored one, so that it goes wherever any other does.
import { type BackendName, InputError } from '../../dsl/index.js';
import { sample } from '../../inference/index.js';
import type { Calibration, Context, Fit, JointFit, TrainingSet } from '../calibration.js';
import { holdsTaxa } from '../checks.js';
import { fitSets, startJointRun } from '../joint-run.js';
import { resolveOptions } from '../options.js';
import { calibrationNames, loadCalibration } from '../registry.js';
import { keepSites, type RunSettings } from '../run.js';
import { fromBytes } from './bytes.js';
import type { Stored, StoredFit } from './format.js';
import { checkFit, replayFit } from './replay.js';
import { trainingSetsOf } from './training.js';

export interface StoredCalibration {
  /** Its fit to `trainingSets` is the stored one. To any other set, such as a resample, it is fitted afresh. */
  readonly calibration: Calibration;
  /** One for each variable. */
  readonly trainingSets: readonly TrainingSet[];
  /** Those of the fit. Pass them on to `reconstruct` or its like. */
  readonly settings: Pick<RunSettings, 'options' | 'seed' | 'backend' | 'sampler'>;
}

export interface OpenOptions {
  /** The user's own calibration that was stored. A file holds no code. */
  readonly calibration?: Calibration;
  /** What messages call the file. */
  readonly source?: string;
}

/** What another machine's rounding may do to a result; tfjs computes in float32. */
const toleranceOf = (backend: string): number => (backend === 'tfjs' ? 1e-3 : 1e-7);

/** Refuses options that would need another fit. */
export function checkOptions(
  calibration: Calibration,
  stored: Stored,
  options: Record<string, unknown>,
  source: string,
): void {
  const fitted = resolveOptions(calibration, { options: stored.options });
  const names = Object.keys(calibration.options);
  const free = names.filter((name) => name === 'coreUnits' || calibration.coreOptions?.includes(name));
  const other = names.find(
    (name) => !free.includes(name) && JSON.stringify(options[name]) !== JSON.stringify(fitted[name]),
  );
  if (other === undefined) return;
  const value = fitted[other] === undefined ? `without ${other}` : `with ${other}=${String(fitted[other])}`;
  const rest = free.length > 0 ? ` For a core you can still set: ${free.join(', ')}.` : '';
  throw new InputError(`${source} was fitted ${value}. To change that, calibrate again.${rest}`);
}

export async function builtInOf({ model: { name } }: Stored, source: string): Promise<Calibration> {
  if (calibrationNames.includes(name)) return loadCalibration(name);
  throw new InputError(
    `${source} needs the model ${name}, which this version of Varve lacks. Upgrade Varve.`,
  );
}

const isSame = <T>(one: readonly T[], other: readonly T[]): boolean =>
  one.length === other.length && one.every((each, index) => each === other[index]);

/** Checks the stored fits of those variables against the calibration as it is now, and gives one that uses them. */
export async function restore(
  base: Calibration,
  stored: Stored,
  source: string,
  variables: readonly string[] = stored.training.map(({ variable }) => variable),
): Promise<StoredCalibration> {
  const { version, options, seed, sampler } = stored;
  const settings = { options, seed, sampler, backend: stored.backend as BackendName };
  const all = trainingSetsOf(stored);
  const named = (names: readonly string[]): TrainingSet[] =>
    names.flatMap((name) => all.filter(({ variable }) => variable === name));
  const changed = (difference: string): InputError =>
    new InputError(
      `The model ${base.name} is not as it was when ${source} was made${version ? ` by Varve ${version}` : ''}: ` +
        `${difference}. Use the model and the release that made the file, or calibrate again.`,
    );

  const fits = stored.fits.filter((fit) => fit.variables.some((name) => variables.includes(name)));
  for (const fit of fits) {
    const run = await startJointRun(base, named(fit.variables), { ...settings, warn() {} });
    await checkFit({ ...run, calibration: base }, fit, toleranceOf(stored.backend), changed);
  }

  const isFitOf = (sets: readonly TrainingSet[], fit: StoredFit): boolean =>
    sets.length === fit.variables.length &&
    named(fit.variables).every((given, v) => {
      const { samples, environment } = keepSites(given, (site) => holdsTaxa(given.rows[site]));
      return isSame(sets[v].samples, samples) && isSame(sets[v].environment, environment);
    });

  async function fitTo(
    trainings: readonly TrainingSet[],
    options: Record<string, unknown>,
    given: Context,
  ): Promise<Fit | JointFit> {
    const fit = fits.find((each) => isFitOf(trainings, each));
    if (!fit) return fitSets(base, trainings, options, given);
    checkOptions(base, stored, options, source);
    // The fit keeps its own seed. The run's is for the chains of a core.
    const { engine = sample } = given;
    const context: Context = {
      ...given,
      seed,
      engine: (model, own) => engine(model, own?.seed === seed ? { ...own, seed: given.seed } : own),
    };
    return (await replayFit({ calibration: base, trainings, options, context }, fit, changed)).fit;
  }

  const calibration: Calibration = {
    ...base,
    fit: (training, ...rest) => fitTo([training], ...rest) as Promise<Fit>,
    fitJointly: base.fitJointly && ((...given) => fitTo(...given) as Promise<JointFit>),
  };
  return { calibration, trainingSets: named(variables), settings };
}

/** Reads what `calibrate` or `varve calibrate` wrote, and checks that the model is still the one that was fitted. */
export async function openCalibration(
  bytes: Uint8Array,
  { calibration, source = 'The stored calibration' }: OpenOptions = {},
): Promise<StoredCalibration> {
  if (!(bytes instanceof Uint8Array))
    throw new InputError('openCalibration takes the bytes of a file, as readFileSync(path) gives them.');
  const stored = await fromBytes(bytes, source);
  if (!calibration && !stored.model.builtIn) {
    throw new InputError(
      `${source} is a fit of ${stored.model.name}, which is not built in. Give that calibration, as in openCalibration(bytes, { calibration }).`,
    );
  }
  return restore(calibration ?? (await builtInOf(stored, source)), stored, source);
}
