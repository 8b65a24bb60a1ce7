// What `--model` names: a built-in calibration, or a user's file that exports one.
import { InputError } from '../../dsl/index.js';
import { type Calibration, calibrationNames, loadCalibration } from '../../models/index.js';
import { type Fingerprint, readInput } from '../io/read-input.js';
import type { ModelFile } from './load.js';

const loaded = new Map<string, Calibration>();
const sources = new WeakMap<Calibration, ModelFile['sources']>();

/** No built-in's name has a dot or a slash. */
export const namesFile = (name: string): boolean => /[./\\]/.test(name);

const isCurrent = (calibration: Calibration): boolean =>
  sources.get(calibration)!.every(({ path, sha256 }) => readInput(path).fingerprint.sha256 === sha256);

async function loadBuiltIn(name: string): Promise<Calibration> {
  try {
    return await loadCalibration(name);
  } catch (error) {
    if (!(error instanceof InputError) || calibrationNames.includes(name)) throw error;
    throw new InputError(`${error.message} Or give your own file, as in ./${name}.ts.`);
  }
}

/** A file runs once, however often it is asked for, unless it has changed. */
export async function chooseCalibration(nameOrPath: string): Promise<Calibration> {
  if (!namesFile(nameOrPath)) return loadBuiltIn(nameOrPath);
  const earlier = loaded.get(nameOrPath);
  if (earlier && isCurrent(earlier)) return earlier;
  const [{ loadModelFile }, { calibrationOfFile }] = await Promise.all([
    import('./load.js'),
    import('./exported-calibration.js'),
  ]);
  const file = await loadModelFile(nameOrPath);
  const calibration = calibrationOfFile(file);
  loaded.set(nameOrPath, calibration);
  sources.set(calibration, file.sources);
  return calibration;
}

/** Enters the files of a chosen calibration among a run's inputs, as `model` and `imports`. A built-in has none. */
export function recordModelFiles(
  calibration: Calibration,
  recordInput: (name: string, input: Fingerprint | readonly Fingerprint[]) => void,
  prefix = '',
): void {
  const [source, ...imports] = sources.get(calibration) ?? [];
  if (!source) return;
  recordInput(`${prefix}model`, source);
  recordInput(`${prefix}imports`, imports);
}
