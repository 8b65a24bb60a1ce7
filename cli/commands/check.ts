// Checks a model file or a calibration, and reports every fault that it finds.
import { type Backend, InputError, loadBackend } from '../../dsl/index.js';
import { counted } from '../../models/wording.js';
import { inspectCalibration } from '../check/calibration.js';
import { inspectCommandModel } from '../check/command-model.js';
import { inspect, type Subject } from '../check/inspect.js';
import { inspectRanks } from '../check/ranks.js';
import { createRehearsal } from '../check/rehearsal.js';
import { type Report, withReport } from '../check/report.js';
import { readData } from '../io/data-file.js';
import { readInput } from '../io/read-input.js';
import { bundle } from '../model-file/bundle.js';
import { chooseCalibration, namesFile } from '../model-file/calibration.js';
import { commandOf, MODEL_COMMANDS } from '../model-file/command-model.js';
import { declareModel } from '../model-file/declaration.js';
import { calibrationOfFile, exportsCalibration } from '../model-file/exported-calibration.js';
import { loadModelFile, type ModelFile } from '../model-file/load.js';
import { initOfFile, planOfFile } from '../model-file/sampling.js';
import { recordSources } from '../model-file/sources.js';
import { parseSampler } from '../plan-text.js';
import { flagOf } from '../shell.js';
import { print, type Terminal } from '../terminal.js';
import type { CheckFlags } from './check-flags.js';

type Flag = keyof CheckFlags;

const FOR_MODELS: Flag[] = ['data', 'sampler'];
const FOR_CALIBRATIONS: Flag[] = [
  'taxa',
  'env',
  'synonyms',
  'variable',
  'preset',
  'core',
  'cores',
  'ages',
  'ageUnit',
];
const FOR_RANKS: Flag[] = ['replicates', 'record', 'chains', 'warmup', 'draws', 'thin', 'executor', 'shard'];
const MOST_TYPE_ERRORS = 10;

function refuse(flags: CheckFlags, idle: readonly Flag[], reason: string): void {
  const given = idle.find((name) => flags[name] !== undefined);
  if (given) throw new InputError(`${flagOf(given)} ${reason}`);
}

/** Before the file runs, since a type error may be what stops it. */
async function inspectTypes(path: string, report: Report): Promise<void> {
  readInput(path);
  const files = (await bundle(path)).files.filter((file) => /\.[cm]?ts$/.test(file));
  if (files.length === 0) return report.section('Types: JavaScript is not checked.');
  const errors = (await import('../model-file/types.js')).typeErrors(files);
  const found = errors.length > 0 ? counted(errors.length, 'error') : 'no error';
  report.section(`Types: ${found} in ${counted(files.length, 'file')}.`);
  report.faults.push(...errors.slice(0, MOST_TYPE_ERRORS));
  if (errors.length > MOST_TYPE_ERRORS)
    report.faults.push(`There are ${errors.length} type errors in all. Correct these first.`);
}

async function inspectDeclaration(file: ModelFile, flags: CheckFlags, report: Report): Promise<Subject> {
  refuse(
    flags,
    FOR_CALIBRATIONS,
    `is for a calibration, and ${file.path} exports none. Give a model's data as --data.`,
  );
  const data = await readData(flags.data, flags.set);
  if (data.fingerprint) report.recordInput('data', data.fingerprint);
  Object.assign(report.record, { model: file.path, options: data.settings });
  const { model, warnings } = await declareModel(file, data);
  for (const warning of warnings) report.tell('warning', warning);
  const plan =
    flags.sampler === undefined ? await planOfFile(file, model) : parseSampler(flags.sampler)(model);
  const subject = { model, plan, init: initOfFile(file), stage: 1 };
  inspect(subject, flags.seed, report);
  return subject;
}

async function inspectAll(name: string, flags: CheckFlags, backend: Backend, report: Report): Promise<void> {
  if (MODEL_COMMANDS.some((command) => command === name))
    throw new InputError(`To check ${name}, check a copy of it: varve new NAME --from ${name}`);
  const rehearsal = createRehearsal(flags.seed, report);
  if (namesFile(name)) await inspectTypes(name, report);
  const file = namesFile(name) ? await loadModelFile(name, { sample: rehearsal.engine }) : undefined;
  recordSources(file?.sources, report.recordInput);
  async function subjects(): Promise<Subject[]> {
    const command = file && commandOf(file);
    if (command) {
      const reason = `does not apply: ${name} is checked on a simulated record. Leave it out.`;
      refuse(flags, [...FOR_MODELS, ...FOR_CALIBRATIONS], reason);
      return inspectCommandModel([file, command], flags, backend, rehearsal, report);
    }
    if (file && !exportsCalibration(file)) return [await inspectDeclaration(file, flags, report)];
    const calibration = file ? calibrationOfFile(file) : await chooseCalibration(name);
    refuse(
      flags,
      FOR_MODELS,
      `is for a model of 'varve sample', and ${name} is a calibration. Leave it out.`,
    );
    return inspectCalibration(calibration, flags, backend, rehearsal, report);
  }
  try {
    const checked = await subjects();
    if (flags.calibrate && report.faults.length === 0) await inspectRanks(checked, flags, backend, report);
  } catch (error) {
    // What the calibration's own methods throw has its line already.
    throw file && !(error as Error)?.cause ? file.locate(error) : error;
  }
}

function describeFaults(name: string, faults: readonly string[]): string {
  if (faults.length === 1) return faults[0];
  return [`${name} has these faults:`, ...faults].join('\n').replaceAll('\n', '\n  ');
}

export async function checkCommand(
  name: string,
  flags: CheckFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  if (!flags.calibrate) refuse(flags, FOR_RANKS, 'belongs to --calibrate. Add that, or leave this out.');
  if (flags.out === undefined)
    refuse(flags, ['shard', 'checkpointSeconds'], 'needs a folder for the work. Add --out.');
  await withReport(flags, args, terminal, async (report) => {
    const { faults } = report;
    try {
      const backend = await loadBackend(flags.backend, {
        warn: (message) => report.tell('warning', message),
      });
      await inspectAll(name, flags, backend, report);
      if (!flags.shard || faults.length === 0) report.finish();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(describeFaults(name, [...faults, error.message]), { cause: error });
    }
    if (faults.length > 0) throw new InputError(describeFaults(name, faults));
    print(terminal.stdout, `No fault found in ${name}.`);
  });
}
