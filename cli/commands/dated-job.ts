// What the commands on a dated record share: its files, the model's options, messages and the run's record.
import { availableParallelism } from 'node:os';
import { loadBackend } from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import type { Settings } from '../../models/context.js';
import { type Context, parseOption, resolveOptions, type Table } from '../../models/index.js';
import type { HasOptions } from '../../models/options.js';
import type { RunFlags } from '../flags.js';
import { csvChunks } from '../io/csv-writer.js';
import type { Dating } from '../io/dates.js';
import type { Fingerprint } from '../io/read-input.js';
import { readTable } from '../io/read-table.js';
import { cpuSeconds, openRunFolder } from '../io/run-folder.js';
import type { TextTable } from '../io/text-table.js';
import { createProgress } from '../progress.js';
import { print, type Terminal } from '../terminal.js';
import { packageVersion } from '../version.js';

export interface DatedJob {
  readonly settings: Settings & Pick<Context, 'warn' | 'note'>;
  /** Reads an input, and records it under the name of its flag. */
  read(flag: string, file: string): TextTable;
  /** Says which unit the ages were taken in, and records it. */
  announce(flag: string, dating: Dating & { readonly fingerprint?: Fingerprint }): void;
}

export interface DatedOutcome {
  readonly variables: readonly string[];
  readonly samples: Samples;
  readonly tables: readonly Table[];
  /** For standard output. */
  readonly lines: readonly string[];
  /** Further entries of run.json. */
  readonly record?: object;
}

export interface DatedInvocation {
  readonly model: HasOptions;
  readonly flags: RunFlags;
  readonly args: readonly string[];
  readonly terminal: Terminal;
  readonly files: readonly string[];
}

/** Checks the flags and the folder, does the work, and stores all of its results or none. */
export async function runDatedJob(
  { model, flags, args, terminal, files: expected }: DatedInvocation,
  work: (job: DatedJob) => Promise<DatedOutcome>,
): Promise<void> {
  const { seed, chains, warmup, draws, workers = availableParallelism() } = flags;
  const given = Object.fromEntries(
    (flags.set ?? []).map(([name, text]) => [name, parseOption(model, name, text)]),
  );
  const options = resolveOptions(model, { options: given });
  const folder = openRunFolder(flags.out, flags.force ?? false, expected);
  const progress = createProgress(terminal.stderr);
  const inputs: Record<string, Fingerprint> = {};
  const messages = { warning: [] as string[], note: [] as string[] };
  let ageUnit: string | undefined;

  const tell = (kind: keyof typeof messages) => (message: string) => {
    messages[kind].push(message);
    progress.clear();
    print(terminal.stderr, `${kind}: ${message}`);
  };
  const [warn, note] = [tell('warning'), tell('note')];
  const backend = await loadBackend(flags.backend, { warn });
  const sampler = { chains, warmup, draws, workers };
  const job: DatedJob = {
    settings: {
      options: given,
      backend,
      seed,
      sampler: { ...sampler, progress: progress.update },
      warn,
      note,
    },
    read(flag, file) {
      const table = readTable(file);
      inputs[flag] = { path: file, sha256: table.sha256 };
      return table;
    },
    announce(flag, dating) {
      if (dating.fingerprint) inputs[flag] = dating.fingerprint;
      ageUnit = dating.unit;
      note(dating.note);
      if (dating.warning) warn(dating.warning);
    },
  };

  try {
    const { variables, samples, tables, lines, record } = await work(job);
    for (const table of tables) folder.write(`${table.name}.csv`, csvChunks(table));
    const files = folder.commit({
      version: packageVersion(),
      command: ['varve', ...args],
      model: model.name,
      variables,
      options,
      backend: flags.backend,
      seed,
      sampler: {
        chains: samples.chains,
        warmup: samples.warmup,
        draws: samples.draws,
        thin: samples.thin,
        workers,
      },
      inputs,
      ageUnit,
      ...record,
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
