// What the commands on a training set share: its files, the model's options, messages and the run's record.
import { availableParallelism } from 'node:os';
import { loadBackend } from '../../../dsl/index.js';
import { SUMMARY } from '../../../models/chains.js';
import {
  type Calibration,
  parseOption,
  resolveOptions,
  type RunResult,
  type RunSettings,
  type Table,
  type TrainingSet,
} from '../../../models/index.js';
import type { CalibrationFlags } from '../../flags.js';
import { tableSuffix } from '../../io/table-suffix.js';
import type { TextTable } from '../../io/text-table.js';
import { chooseCalibration, recordModelFiles, withMembers } from '../../model-file/calibration.js';
import { type Invocation, type Ledger, withLedger } from '../ledger.js';
import { readTraining } from './inputs.js';

export interface Job extends Pick<Ledger, 'read' | 'recordInput' | 'tell'> {
  readonly calibration: Calibration;
  /** One for each variable. */
  readonly trainingSets: readonly TrainingSet[];
  /** The table of --env, with the columns that are not variables. */
  readonly env: TextTable;
  /** Without a variable, for one fit to all of them. */
  settingsFor(variable?: string): RunSettings;
}

export interface Outcome {
  readonly results: readonly Pick<RunResult, 'variable' | 'summary'>[];
  readonly tables: readonly Table[];
  /** Results that are no tables, by their names. */
  readonly files?: Readonly<Record<string, Uint8Array>>;
  /** For standard output. */
  readonly lines: readonly string[];
  /** Further entries of run.json. */
  readonly record?: object;
}

interface CalibrationInvocation extends Invocation<CalibrationFlags> {
  /** Whether the command samples, whatever the calibration does. */
  readonly runsChains?: boolean;
  /** Whether the command fits the variables together, where the calibration can. */
  readonly jointly?: boolean;
  /** Whether every variable needs the same sites, whatever the calibration. */
  readonly sharesSites?: boolean;
}

/** Checks the flags, the folder and the training set, does the work, and stores all of its results or none. */
export async function runJob(
  invocation: CalibrationInvocation,
  work: (job: Job) => Promise<Outcome>,
): Promise<void> {
  const { flags } = invocation;
  const { variable: variables, preset, seed, chains, warmup, draws, workers } = flags;
  const base = await chooseCalibration(flags.model);
  const bumper =
    flags.bumper === undefined ? undefined : (await import('../bumper/job.js')).bumperJob(flags, base);
  const given = [...(bumper?.defaults ?? []), ...(flags.set ?? [])].map(([name, text]) => [
    name,
    parseOption(base, name, text),
  ]);
  const { stored } = flags;
  const choices = { preset, options: { ...stored?.options, ...Object.fromEntries(given) } };
  const options = resolveOptions(base, choices);
  const calibration = await withMembers(base, options);
  stored?.check(calibration, options);
  const runsChains = invocation.runsChains ?? calibration.runsChains;
  const together = invocation.sharesSites ?? calibration.fitJointly !== undefined;
  const fits = invocation.jointly && calibration.fitJointly ? [undefined] : variables;
  const summaries = runsChains
    ? fits.map((variable) => `summary${tableSuffix(variable, variables)}.csv`)
    : [];
  const files = [...invocation.files, ...summaries, ...(bumper?.files ?? [])];
  await withLedger({ ...invocation, files }, async (ledger) => {
    const { read, recordInput, tell } = ledger;
    recordModelFiles(calibration, recordInput);
    const sampler = { chains, warmup, draws, workers };
    const backend = await loadBackend(flags.backend, { warn: (message) => tell('warning', message) });
    // Whether an ensemble samples depends on its members.
    let sampled = runsChains;

    function settingsFor(variable?: string): RunSettings {
      const about = variable !== undefined && variables.length > 1 ? `${variable}: ` : '';
      return {
        ...choices,
        backend,
        seed,
        sampler: {
          ...sampler,
          workers: workers ?? availableParallelism(),
          journal: ledger.journal(variable === undefined ? 0 : variables.indexOf(variable) + 1),
          progress: ledger.startProgress(),
        },
        warn: (message) => tell('warning', about + message),
        note: (message) => tell('note', about + message),
        onTable(table) {
          sampled ||= table.name === SUMMARY;
          ledger.write(table, tableSuffix(variable, variables));
        },
      };
    }

    const restored = await stored?.restore(calibration, ledger);
    const { env, sets: trainingSets } = restored ?? (await readTraining(ledger, flags, { together }));
    const writeBumperFiles = await bumper?.start(ledger, trainingSets[0]);
    const {
      results,
      tables,
      files: others = {},
      lines,
      record,
    } = await work({
      calibration: restored?.calibration ?? calibration,
      trainingSets,
      env,
      read,
      recordInput,
      tell,
      settingsFor,
    });
    const idle = Object.entries(sampler).flatMap(([name, value]) => (value === undefined ? [] : `--${name}`));
    if (idle.length > 0 && !sampled && !stored)
      tell('note', `${calibration.name} runs no chains, so it ignores ${idle.join(', ')}.`);

    await writeBumperFiles?.(settingsFor());
    for (const table of tables) ledger.write(table);
    for (const [name, bytes] of Object.entries(others)) ledger.writeText(name, [bytes]);
    const summary = Object.fromEntries(results.map((result) => [result.variable, result.summary]));
    const model = calibration.name;
    ledger.finish(
      {
        model,
        variables,
        ...record,
        ...stored?.record,
        preset: stored?.preset ?? preset ?? null,
        options,
        sampler,
        summary,
      },
      lines,
    );
  });
}
