// Draws from the posterior of a model in a user's file.
import { availableParallelism } from 'node:os';
import { loadBackend } from '../../dsl/index.js';
import { printPlan, sample, type Samples, summaryTable } from '../../inference/index.js';
import { checkPlan } from '../../inference/plan/step.js';
import type { RunFlags } from '../flags.js';
import { chainFile, columnTable, stanChunks } from '../io/stan-csv.js';
import { initOfFile, planOfFile } from '../model-file/sampling.js';
import { parseSampler } from '../plan-text.js';
import { print, type Terminal } from '../terminal.js';
import { readModel } from './job/model-inputs.js';
import { tableLines } from './job/results.js';
import { withLedger } from './ledger.js';

export interface SampleFlags extends RunFlags {
  readonly data?: string;
  readonly sampler?: string;
  readonly thin?: number;
  readonly record?: readonly string[];
}

const MOST_ROWS_SHOWN = 60;

function summaryLines(samples: Samples): string[] {
  const { columns, rows } = summaryTable(samples);
  const hidden = rows.length - MOST_ROWS_SHOWN;
  const lines = tableLines([columns, ...rows.slice(0, MOST_ROWS_SHOWN)]);
  return hidden > 0 ? [...lines, `... and ${hidden} more in summary.csv`] : lines;
}

export async function sampleCommand(
  path: string,
  flags: SampleFlags,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const { seed, chains = 4, warmup, draws, thin, record, workers = availableParallelism() } = flags;
  const planOfFlag = flags.sampler === undefined ? undefined : parseSampler(flags.sampler);
  const chainFiles = Array.from({ length: chains }, (_, chain) => chainFile(chain));
  const files = ['summary.csv', 'columns.csv', ...chainFiles];
  await withLedger({ flags, args, terminal, files }, async (ledger) => {
    const warn = (message: string): void => ledger.tell('warning', message);
    const backend = await loadBackend(flags.backend, { warn });
    const { file, data, model } = await readModel(ledger, path, flags);
    const init = initOfFile(file);
    const plan = planOfFlag?.(model) ?? (await planOfFile(file, model));
    checkPlan(model, plan);
    const planLines = printPlan(plan).split('\n');
    print(terminal.stderr, 'Plan:', ...planLines.map((line) => `  ${line}`));

    // What the diagnostics find is shown below the summary, where it is seen.
    const findings: string[] = [];
    const samples = await sample(model, {
      ...{ plan, init, seed, chains, warmup, draws, thin, record, backend, workers },
      journal: ledger.journal(),
      progress: ledger.startProgress(),
      warn: (message) => findings.push(message),
    }).catch((error: unknown) => Promise.reject(file.locate(error)));

    for (const table of [summaryTable(samples), columnTable(samples)]) ledger.write(table);
    chainFiles.forEach((name, chain) => ledger.writeText(name, stanChunks(samples, chain)));
    const described = {
      model: path,
      variables: samples.names,
      options: data.settings,
      sampler: { chains, warmup: samples.warmup, draws: samples.draws, thin: samples.thin, workers },
      plan: plan.map(({ kernel, variables, reason }) => ({ kernel, variables, reason })),
    };
    ledger.finish(described, summaryLines(samples), findings);
  });
}
