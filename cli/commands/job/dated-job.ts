// What the commands on a dated record share: its files, the model's options, messages and the run's record.
import { availableParallelism } from 'node:os';
import { loadBackend } from '../../../dsl/index.js';
import type { Samples } from '../../../inference/index.js';
import { type Context, parseOption, resolveOptions, type Table } from '../../../models/index.js';
import type { HasOptions } from '../../../models/options.js';
import type { Settings } from '../../../models/run.js';
import type { RunFlags } from '../../flags.js';
import type { Dating } from '../../io/dates.js';
import type { ModelFile } from '../../model-file/load.js';
import { recordSources } from '../../model-file/sources.js';
import { type Invocation, type Ledger, withLedger } from '../ledger.js';

export interface DatedJob extends Pick<Ledger, 'read'> {
  readonly settings: Settings & Pick<Context, 'warn' | 'note'>;
  /** Says which unit the ages were taken in, and records it. */
  announce(dating: Dating): void;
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

/** Checks the flags and the folder, does the work, and stores all of its results or none. */
export async function runDatedJob(
  invocation: Invocation<RunFlags> & { readonly model: HasOptions & Partial<Pick<ModelFile, 'sources'>> },
  work: (job: DatedJob) => Promise<DatedOutcome>,
): Promise<void> {
  const { model, flags } = invocation;
  const { seed, chains, warmup, draws, workers = availableParallelism() } = flags;
  const given = Object.fromEntries(
    (flags.set ?? []).map(([name, text]) => [name, parseOption(model, name, text)]),
  );
  const options = resolveOptions(model, { options: given });
  await withLedger(invocation, async (ledger) => {
    recordSources(model.sources, ledger.recordInput);
    const warn = (message: string): void => ledger.tell('warning', message);
    const note = (message: string): void => ledger.tell('note', message);
    let ageUnit: string | undefined;

    const backend = await loadBackend(flags.backend, { warn });
    const sampler = { chains, warmup, draws, workers };
    const job: DatedJob = {
      settings: {
        options: given,
        backend,
        seed,
        sampler: { ...sampler, journal: ledger.journal(), progress: ledger.startProgress() },
        warn,
        note,
      },
      read: ledger.read,
      announce(dating) {
        ageUnit = dating.unit;
        note(dating.note);
        if (dating.warning) warn(dating.warning);
      },
    };

    const { variables, samples, tables, lines, record } = await work(job);
    for (const table of tables) ledger.write(table);
    const used = {
      chains: samples.chains,
      warmup: samples.warmup,
      draws: samples.draws,
      thin: samples.thin,
      workers,
    };
    ledger.finish({ model: model.name, variables, options, sampler: used, ageUnit, ...record }, lines);
  });
}
