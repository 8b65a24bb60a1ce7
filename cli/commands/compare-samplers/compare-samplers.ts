// Runs several plans on the model of a file or of a calibration, with the same CPU time each.
import { type Backend, type BackendName, InputError, loadBackend } from '../../../dsl/index.js';
import { compareSamplers, printPlan, type RunLength } from '../../../inference/index.js';
import type { Table } from '../../../models/index.js';
import { cpuSeconds } from '../../io/run-folder.js';
import { initOfFile, planOfFile } from '../../model-file/sampling.js';
import { flagOf } from '../../shell.js';
import type { Terminal } from '../../terminal.js';
import { runJob } from '../job/job.js';
import { readModel } from '../job/model-inputs.js';
import { type Invocation, type Ledger, withLedger } from '../ledger.js';
import type { CoresFlags } from '../reconstruct/core-inputs.js';
import { captureChoices } from './calibration.js';
import { type Choice, contenderOf, type Problem, readChoices, toLengths } from './contenders.js';
import type { CompareSamplersFlags as Flags } from './flags.js';
import { COMPARISON_FILES, comparisonLines, comparisonTables } from './tables.js';

const TRAINING_FLAGS = ['model', 'taxa', 'env', 'variable'] as const;
const CALIBRATION_FLAGS = [
  ...TRAINING_FLAGS,
  'synonyms',
  'preset',
  'core',
  'cores',
  'ages',
  'ageUnit',
  'simulation',
  'stage',
] as const;
const CHAINS = 4;

interface Contest {
  readonly choices: readonly Choice[];
  /** These two have one for each choice. */
  readonly problems: readonly Problem[];
  readonly lengths: readonly (RunLength | undefined)[];
  readonly record?: readonly string[];
  readonly backend?: Backend | BackendName;
  readonly progress?: (done: number, total: number) => void;
}

const asFlags = (keys: readonly string[]): string => keys.map(flagOf).join(', ');

const readLengths = async (
  flags: Flags,
  choices: readonly Choice[],
  read: Ledger['read'],
): Promise<Contest['lengths']> =>
  flags.lengths === undefined
    ? []
    : toLengths(await read('lengths', flags.lengths), choices, flags.chains ?? CHAINS);

async function compare(
  { choices, problems, lengths, record, backend, progress }: Contest,
  flags: Flags,
  tell: Ledger['tell'],
): Promise<{ tables: Table[]; lines: string[]; record: object }> {
  const { seconds, seeds, seed, chains = CHAINS, warmup, draws, workers = 1 } = flags;
  if (workers > 1) tell('note', 'Runs are timed in one thread, so --workers has no effect.');
  const contenders = choices.map((choice, k) => ({
    ...contenderOf(choice, problems[k], flags.thin),
    length: lengths[k],
  }));
  const comparison = await compareSamplers(problems[0].model, contenders, {
    ...{ seconds, seeds, seed, chains, warmup, draws, record, backend, progress },
    clock: cpuSeconds,
    warn: (message) => tell('warning', message),
  });
  const plans = comparison.plans.map(({ name, plan, length, runs }) => ({
    name,
    steps: plan && printPlan(plan).split('\n'),
    ...length,
    seeds: runs.map((run) => run.seed),
  }));
  return {
    tables: comparisonTables(comparison, chains),
    lines: comparisonLines(comparison),
    record: { comparison: { of: 'samplers', seconds, chains, stage: flags.stage, plans } },
  };
}

async function compareOnFile(
  path: string,
  invocation: Invocation<Flags>,
  choices: readonly Choice[],
): Promise<void> {
  const { flags } = invocation;
  const stray = CALIBRATION_FLAGS.filter((key) => flags[key] !== undefined);
  if (stray.length > 0)
    throw new InputError(
      `Give a model file or a calibration, not both. With ${path}, leave out ${asFlags(stray)}.`,
    );
  const option = choices.find(({ options }) => options);
  if (option) {
    throw new InputError(
      `--sampler ${option.name} sets an option of a calibration, and ${path} has none. Give a sampler or a plan.`,
    );
  }
  await withLedger(invocation, async (ledger) => {
    const lengths = await readLengths(flags, choices, ledger.read);
    const backend = await loadBackend(flags.backend, { warn: (message) => ledger.tell('warning', message) });
    const { file, data, model } = await readModel(ledger, path, flags);
    const plan = file.exports.plan === undefined ? undefined : await planOfFile(file, model);
    const problems = choices.map(() => ({ model, plan, init: initOfFile(file) }));
    const contest = {
      choices,
      problems,
      lengths,
      record: flags.record,
      backend,
      progress: ledger.startProgress(),
    };
    const { tables, lines, record } = await compare(contest, flags, ledger.tell).catch((error: unknown) =>
      Promise.reject(file.locate(error)),
    );
    for (const table of tables) ledger.write(table);
    ledger.finish({ model: path, options: data.settings, ...record }, lines);
  });
}

function compareOnCalibration(invocation: Invocation<Flags>, choices: readonly Choice[]): Promise<void> {
  const missing = TRAINING_FLAGS.filter((key) => invocation.flags[key] === undefined);
  if (missing.length > 0) {
    throw new InputError(
      `Give a model file, as for 'varve sample', or a calibration with its training set. That still needs ${asFlags(missing)}.`,
    );
  }
  const flags = invocation.flags as Flags & CoresFlags;
  if (flags.data !== undefined)
    throw new InputError(
      '--data is for a model file. A calibration reads --taxa and --env, so leave it out.',
    );
  return runJob({ ...invocation, flags, jointly: true }, async (job) => {
    const lengths = await readLengths(flags, choices, job.read);
    const problems = await captureChoices(job, flags, choices);
    const diagnosed = problems[0].diagnosed.filter((name) =>
      problems.every((each) => each.diagnosed.includes(name)),
    );
    const { record = diagnosed } = flags;
    job.tell('note', `Comparing the plans on: ${record.join(', ')}.`);
    const { backend, sampler } = job.settingsFor();
    const contest = { choices, problems, lengths, record, backend, progress: sampler?.progress };
    return { results: [], ...(await compare(contest, flags, job.tell)) };
  });
}

export async function compareSamplersCommand(
  path: string | undefined,
  flags: Flags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const choices = readChoices(flags.sampler);
  const invocation = { flags, args, terminal, files: COMPARISON_FILES };
  return path === undefined
    ? compareOnCalibration(invocation, choices)
    : compareOnFile(path, invocation, choices);
}
