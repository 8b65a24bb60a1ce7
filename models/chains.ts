// What the calibrations that run chains have in common.
import type { Model } from '../dsl/index.js';
import {
  defaultPlan,
  type Plan,
  printPlan,
  sample,
  type SampleOptions,
  type Samples,
} from '../inference/index.js';
import type { Context, Table } from './calibration.js';

/** The name of the table of estimates and diagnostics. */
export const SUMMARY = 'summary';

/** What that table calls the variable at one sample. */
export const valueName = (sample: string): string => `x[${sample}]`;

/** Tables with the same columns, one below another. */
export function joinTables(tables: readonly Table[]): Table {
  const parts = tables.map(({ rows }) => [...rows]);
  let end = 0;
  const traces = tables.flatMap(({ traces = [] }, k) => {
    const start = end;
    end += parts[k].length;
    return traces.map((trace) => ({ ...trace, row: start + trace.row }));
  });
  return { ...tables[0], rows: parts.flat(), ...(traces.length > 0 && { traces }) };
}

/** The rows that pass, with their traces. */
export function filterTable(table: Table, passes: (row: readonly unknown[]) => boolean): Table {
  const all = [...table.rows];
  const kept = [...all.keys()].filter((row) => passes(all[row]));
  const traces = table.traces?.map((trace) => ({ ...trace, row: kept.indexOf(trace.row) }));
  return { ...table, rows: kept.map((row) => all[row]), traces: traces?.filter(({ row }) => row >= 0) };
}

/** Samples a model with the run's settings. The plan becomes a note, and what the diagnostics find, warnings. */
export function runChains(
  model: Model,
  context: Context,
  plan: Plan = defaultPlan(model),
  options: Pick<SampleOptions, 'init' | 'anneal' | 'record' | 'thin' | 'warmup' | 'draws' | 'warn'> = {},
): Promise<Samples> {
  const { sampler, seed, backend, warn, engine = sample } = context;
  for (const line of printPlan(plan).split('\n')) context.note(`Plan: ${line}`);
  return engine(model, {
    warn,
    ...options,
    ...sampler,
    warmup: sampler.warmup ?? options.warmup,
    draws: sampler.draws ?? options.draws,
    plan,
    seed,
    backend,
  });
}
