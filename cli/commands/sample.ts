// Draws from the posterior of a model in a user's file.
import { availableParallelism } from 'node:os';
import { InputError, loadBackend, type Model } from '../../dsl/index.js';
import {
  defaultPlan,
  type Plan,
  printPlan,
  sample,
  type SampleOptions,
  type Samples,
  summaryTable,
} from '../../inference/index.js';
import { checkPlan } from '../../inference/plan/step.js';
import type { RunFlags } from '../flags.js';
import { csvChunks } from '../io/csv-writer.js';
import { readData } from '../io/data-file.js';
import { cpuSeconds, openRunFolder } from '../io/run-folder.js';
import { chainFile, columnTable, stanChunks } from '../io/stan-csv.js';
import { declareModel } from '../model-file/declaration.js';
import { loadModelFile, type ModelFile } from '../model-file/load.js';
import { parseSampler } from '../plan-text.js';
import { createProgress } from '../progress.js';
import { print, type Terminal } from '../terminal.js';
import { packageVersion } from '../version.js';
import { tableLines } from './results.js';

export interface SampleFlags extends RunFlags {
  readonly data?: string;
  readonly sampler?: string;
  readonly thin?: number;
  readonly record?: readonly string[];
}

const MOST_ROWS_SHOWN = 60;

export async function planOfFile(file: ModelFile, model: Model): Promise<Plan> {
  const { plan } = file.exports;
  if (plan === undefined) return defaultPlan(model);
  return typeof plan === 'function' ? file.call(() => plan(model) as Plan) : (plan as Plan);
}

export function initOfFile({ path, exports: { init } }: ModelFile): SampleOptions['init'] {
  const isPoint = typeof init === 'object' && init !== null && !Array.isArray(init);
  if (init === undefined || typeof init === 'function' || isPoint) return init as SampleOptions['init'];
  throw new InputError(
    `${path}: 'init' must be starting values such as { mu: 0 }, or a function from a chain's number to them.`,
  );
}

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
  { stdout, stderr }: Terminal,
): Promise<void> {
  const { seed, chains = 4, warmup, draws, thin, record, workers = availableParallelism() } = flags;
  const planOfFlag = flags.sampler === undefined ? undefined : parseSampler(flags.sampler);
  const chainFiles = Array.from({ length: chains }, (_, chain) => chainFile(chain));
  const folder = openRunFolder(flags.out, flags.force ?? false, [
    'summary.csv',
    'columns.csv',
    ...chainFiles,
  ]);
  const progress = createProgress(stderr);
  const warnings: string[] = [];
  function warn(message: string): void {
    warnings.push(message);
    progress.clear();
    print(stderr, ...`warning: ${message}`.split('\n'));
  }

  const backend = await loadBackend(flags.backend, { warn });
  const [file, data] = [await loadModelFile(path), await readData(flags.data, flags.set)];
  const { model, warnings: doubts } = await declareModel(file, data);
  doubts.forEach(warn);
  const init = initOfFile(file);
  const plan = planOfFlag?.(model) ?? (await planOfFile(file, model));
  checkPlan(model, plan);
  const planLines = printPlan(plan).split('\n');
  print(stderr, 'Plan:', ...planLines.map((line) => `  ${line}`));

  // What the diagnostics find is shown below the summary, where it is seen.
  const findings: string[] = [];
  const options = { plan, init, seed, chains, warmup, draws, thin, record, backend, workers };
  const samples = await sample(model, {
    ...options,
    progress: progress.update,
    warn: (message) => findings.push(message),
  })
    .catch((error: unknown) => Promise.reject(file.locate(error)))
    .finally(progress.clear);

  try {
    for (const table of [summaryTable(samples), columnTable(samples)]) {
      folder.write(`${table.name}.csv`, csvChunks(table));
    }
    chainFiles.forEach((name, chain) => folder.write(name, stanChunks(samples, chain)));
    const [source, ...imports] = file.sources;
    const files = folder.commit({
      version: packageVersion(),
      command: ['varve', ...args],
      model: path,
      variables: samples.names,
      options: data.settings,
      backend: flags.backend,
      seed,
      sampler: { chains, warmup: samples.warmup, draws: samples.draws, thin: samples.thin, workers },
      plan: plan.map(({ kernel, variables, reason }) => ({ kernel, variables, reason })),
      inputs: { model: source, imports, data: data.fingerprint },
      warnings: [...warnings, ...findings],
      notes: [],
      cpuSeconds: cpuSeconds(),
    });
    print(stdout, ...summaryLines(samples));
    findings.forEach(warn);
    print(stderr, `Wrote to ${flags.out}: ${files.join(', ')}`);
  } finally {
    folder.discard();
  }
}
