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
export const joinTables = (tables: readonly Table[]): Table => ({
  ...tables[0],
  rows: tables.flatMap(({ rows }) => [...rows]),
});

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
