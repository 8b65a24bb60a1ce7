// What `--model` names: a built-in calibration, or a user's file that exports one.
import { InputError } from '../../dsl/index.js';
import { type Calibration, calibrationNames, loadCalibration } from '../../models/index.js';
import { type Fingerprint, readInput } from '../io/read-input.js';
import type { ModelFile } from './load.js';
import { type RecordInput, recordSources } from './sources.js';

const loaded = new Map<string, Calibration>();
const memberSources = new WeakMap<Calibration, ModelFile['sources']>();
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

/** The user's files among an ensemble's members. */
export const memberFiles = ({ members }: Readonly<Record<string, unknown>>): string[] =>
  (Array.isArray(members) ? members : [])
    .map((label) => String(label).split(':')[0].trim())
    .filter((name) => /\.m?[jt]s$/.test(name));

/** The calibration, with those files loaded if its options name any. */
export async function withMembers(
  base: Calibration,
  options: Readonly<Record<string, unknown>>,
): Promise<Calibration> {
  const members = new Map<string, Calibration>();
  for (const path of memberFiles(options)) members.set(path, await chooseCalibration(path));
  if (members.size === 0) return base;
  const calibration: Calibration = {
    ...base,
    fit: (training, given, context) => base.fit(training, given, { ...context, members }),
  };
  sources.set(calibration, sources.get(base) ?? []);
  memberSources.set(calibration, [...members.values()].flatMap(modelFiles));
  return calibration;
}

/** All of the user's files that a chosen calibration is made of. */
export const modelFiles = (calibration: Calibration): Fingerprint[] =>
  [sources, memberSources].flatMap((files) => files.get(calibration) ?? []);

/** Enters the files of a chosen calibration among a run's inputs, as `model`, `imports` and `members`. A built-in has none. */
export function recordModelFiles(calibration: Calibration, recordInput: RecordInput, prefix = ''): void {
  if (memberSources.has(calibration)) recordInput(`${prefix}members`, memberSources.get(calibration)!);
  recordSources(sources.get(calibration), recordInput, [`${prefix}model`, `${prefix}imports`]);
}
