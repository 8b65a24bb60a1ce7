// What the commands on a training set share: its files, the model's options, messages and the run's record.
import { availableParallelism } from 'node:os';
import { loadBackend } from '../../dsl/index.js';
import {
  type Calibration,
  loadCalibration,
  parseOption,
  resolveOptions,
  type RunResult,
  type RunSettings,
  type Table,
  type TrainingSet,
} from '../../models/index.js';
import type { CalibrationFlags } from '../flags.js';
import { csvChunks } from '../io/csv-writer.js';
import type { Fingerprint } from '../io/read-input.js';
import { readTable } from '../io/read-table.js';
import { cpuSeconds, openRunFolder } from '../io/run-folder.js';
import type { TextTable } from '../io/text-table.js';
import { toTrainingSets } from '../io/training.js';
import { createProgress } from '../progress.js';
import { print, type Terminal } from '../terminal.js';
import { packageVersion } from '../version.js';

export interface Job {
  readonly calibration: Calibration;
  /** One for each variable. */
  readonly trainingSets: readonly TrainingSet[];
  /** The table of --env, with the columns that are not variables. */
  readonly env: TextTable;
  /** Reads an input, and records it under the name of its flag. */
  read(flag: string, file: string): TextTable;
  /** Records an input that was read in another way. */
  recordInput(flag: string, fingerprint: Fingerprint): void;
  tell(kind: 'warning' | 'note', message: string): void;
  settingsFor(variable: string): RunSettings;
}

export interface Outcome {
  readonly results: readonly Pick<RunResult, 'variable' | 'summary'>[];
  readonly tables: readonly Table[];
  /** For standard output. */
  readonly lines: readonly string[];
  /** Further entries of run.json. */
  readonly record?: object;
}

export interface Invocation {
  readonly flags: CalibrationFlags;
  readonly args: readonly string[];
  readonly terminal: Terminal;
  /** The files that the command itself writes. */
  readonly files: readonly string[];
  /** Whether the command samples, whatever the calibration does. */
  readonly runsChains?: boolean;
}

/** What keeps a variable's tables apart from those of the others: nothing if it is alone, else `-NAME`. */
function tableSuffix(variable: string, variables: readonly string[]): string {
  if (variables.length === 1) return '';
  const plain = (name: string): string => name.replace(/[^\p{L}\p{N}_]/gu, '_');
  const alike = variables.filter((other) => plain(other).toLowerCase() === plain(variable).toLowerCase());
  return `-${plain(variable)}${alike.length > 1 ? `-${alike.indexOf(variable) + 1}` : ''}`;
}

/** Checks the flags, the folder and the training set, does the work, and stores all of its results or none. */
export async function runJob(invocation: Invocation, work: (job: Job) => Promise<Outcome>): Promise<void> {
  const { flags, args, terminal } = invocation;
  const { variable: variables, preset, seed, chains, warmup, draws, workers } = flags;
  const calibration = await loadCalibration(flags.model);
  const given = (flags.set ?? []).map(([name, text]) => [name, parseOption(calibration, name, text)]);
  const choices = { preset, options: Object.fromEntries(given) };
  const options = resolveOptions(calibration, choices);
  const runsChains = invocation.runsChains ?? calibration.runsChains;
  const summaries = runsChains
    ? variables.map((variable) => `summary${tableSuffix(variable, variables)}.csv`)
    : [];
  const folder = openRunFolder(flags.out, flags.force ?? false, [...invocation.files, ...summaries]);
  const inputs: Record<string, Fingerprint> = {};
  const messages = { warning: [] as string[], note: [] as string[] };
  const sampler = { chains, warmup, draws, workers };
  let progress = createProgress(terminal.stderr);
  const backend = await loadBackend(flags.backend, { warn: (message) => tell('warning', message) });

  function recordInput(flag: string, fingerprint: Fingerprint): void {
    inputs[flag] = fingerprint;
  }

  function read(flag: string, file: string): TextTable {
    const table = readTable(file);
    recordInput(flag, { path: file, sha256: table.sha256 });
    return table;
  }

  function tell(kind: keyof typeof messages, message: string): void {
    messages[kind].push(message);
    progress.clear();
    print(terminal.stderr, `${kind}: ${message}`);
  }

  function settingsFor(variable: string): RunSettings {
    const about = variables.length > 1 ? `${variable}: ` : '';
    progress = createProgress(terminal.stderr);
    return {
      ...choices,
      backend,
      seed,
      sampler: { ...sampler, workers: workers ?? availableParallelism(), progress: progress.update },
      warn: (message) => tell('warning', about + message),
      note: (message) => tell('note', about + message),
      onTable: (table) =>
        folder.write(`${table.name}${tableSuffix(variable, variables)}.csv`, csvChunks(table)),
    };
  }

  try {
    const [taxa, env] = [read('taxa', flags.taxa), read('env', flags.env)];
    const trainingSets = toTrainingSets(taxa, env, variables);
    const { results, tables, lines, record } = await work({
      calibration,
      trainingSets,
      env,
      read,
      recordInput,
      tell,
      settingsFor,
    });
    const idle = Object.entries(sampler).flatMap(([name, value]) => (value === undefined ? [] : `--${name}`));
    if (idle.length > 0 && !runsChains)
      tell('note', `${calibration.name} runs no chains, so it ignores ${idle.join(', ')}.`);

    for (const table of tables) folder.write(`${table.name}.csv`, csvChunks(table));
    const files = folder.commit({
      version: packageVersion(),
      command: ['varve', ...args],
      model: calibration.name,
      variables,
      ...record,
      preset: preset ?? null,
      options,
      backend: flags.backend,
      seed,
      sampler,
      inputs,
      summary: Object.fromEntries(results.map(({ variable, summary }) => [variable, summary])),
      warnings: messages.warning,
      notes: messages.note,
      cpuSeconds: cpuSeconds(),
    });
    print(terminal.stdout, ...lines);
    print(terminal.stderr, `Wrote to ${flags.out}: ${files.join(', ')}`);
  } finally {
    progress.clear();
    folder.discard();
  }
}
