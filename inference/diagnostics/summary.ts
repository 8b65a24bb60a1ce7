// A row of estimates for each element of each recorded variable.
import { elementName, sizeOf } from '../../dsl/graph/axis.js';
import type { Tensor } from '../../dsl/graph/tensor.js';
import type { Samples } from '../chains/samples.js';
import { estimate, type Estimates } from './estimates.js';
import { type Trace, worstMixing } from './traces.js';

export interface ParameterSummary extends Estimates {
  /** Such as `sigma`, `beta[1]` or `optimum[Tabellaria]`. */
  readonly parameter: string;
}

/** One element's draws, chain after chain, from a tensor on [chain, draw, …]. */
function traceOf({ axes, values }: Tensor, element: number): Float64Array {
  const trace = new Float64Array(axes[0].size * axes[1].size);
  const stride = values.length / trace.length;
  for (let i = 0; i < trace.length; i++) trace[i] = values[i * stride + element];
  return trace;
}

/** The same, with an array for each chain. */
export function chainsOf(draws: Tensor, element = 0): Float64Array[] {
  const [chain, draw] = draws.axes;
  const trace = traceOf(draws, element);
  return Array.from({ length: chain.size }, (_, c) => trace.subarray(c * draw.size, (c + 1) * draw.size));
}

const computed = new WeakMap<Tensor, readonly ParameterSummary[]>();

function summariseVariable(name: string, draws: Tensor): readonly ParameterSummary[] {
  const [, draw, ...own] = draws.axes;
  const rows =
    computed.get(draws) ??
    Array.from({ length: sizeOf(own) }, (_, element) =>
      Object.freeze({
        parameter: elementName(name, own, element),
        ...estimate(traceOf(draws, element), draw.size),
      }),
    );
  computed.set(draws, rows);
  return rows;
}

/** The estimates of the named variables, by default all that were recorded. Each is computed once. */
export const summarise = (samples: Samples, names: readonly string[] = samples.names): ParameterSummary[] =>
  [names].flat().flatMap((name) => summariseVariable(name, samples.get(name)));

/** The columns of summary.csv after the parameter's name, with their fields. */
export const ESTIMATES: Readonly<Record<string, keyof ParameterSummary>> = {
  mean: 'mean',
  sd: 'sd',
  mcse_mean: 'mcseMean',
  q05: 'q05',
  q50: 'q50',
  q95: 'q95',
  ess_bulk: 'essBulk',
  ess_tail: 'essTail',
  rhat: 'rhat',
};

const COLUMNS = { parameter: 'parameter', ...ESTIMATES } as const;

/** The table that becomes summary.csv. It keeps the draws of the few elements of each variable that mix worst. */
export function summaryTable(
  samples: Samples,
  names: readonly string[] = samples.names,
): { name: string; columns: string[]; rows: (string | number)[][]; traces: Trace[] } {
  const rows: (string | number)[][] = [];
  const traces: Trace[] = [];
  for (const name of [names].flat()) {
    const draws = samples.get(name);
    const own = summariseVariable(name, draws);
    for (const element of worstMixing(own).map((each) => own.indexOf(each)))
      traces.push({ row: rows.length + element, chains: chainsOf(draws, element) });
    for (const each of own) rows.push(Object.values(COLUMNS).map((field) => each[field]));
  }
  return { name: 'summary', columns: Object.keys(COLUMNS), rows, traces };
}
