// One timed run of one plan, reduced to plain figures so that its draws can be dropped.
import type { Tensor } from '../../dsl/graph/tensor.js';
import type { KernelRecord, Samples } from '../chains/samples.js';
import { ROUNDING } from '../diagnostics/diagnose.js';
import { effectiveSize, meanOf, spreadOf, varianceOf } from '../diagnostics/mixing.js';
import { chainsOf, type ParameterSummary, summarise } from '../diagnostics/summary.js';
import { sample } from '../sample.js';
import type { Terms } from './budget.js';
import type { Entrant, RunLength } from './contender.js';
import { faultOf } from './verdict.js';

export interface ComparedQuantity extends ParameterSummary {
  /** The mean distance from the median. Its error is better known than the sd's when tails are long. */
  readonly spread: number;
  readonly mcseSpread: number;
  /** The mean squared difference of successive kept draws, divided by the thinning. */
  readonly squaredJump: number;
}

export interface ComparedStep {
  /** Such as `nuts(a, b)`. */
  readonly label: string;
  /** After warm-up. NaN for a step that draws exactly. */
  readonly acceptance: number;
  /** Of a density, in all chains, warm-up included. */
  readonly evaluations: number;
  readonly divergences: number;
}

export interface Trial {
  /** What `sample` was given. */
  readonly seed: number;
  /** Starts, compiling, annealing, warm-up and draws, but no diagnostics. */
  readonly cpuSeconds: number;
  readonly steps: readonly ComparedStep[];
  readonly quantities: readonly ComparedQuantity[];
  /** Why it has not converged, if it has not. */
  readonly fault?: string;
}

/** Progress is reported this often in a run, since reporting takes time too. */
const REPORTS = 200;

export const varies = ({ mean, sd, essBulk }: ParameterSummary): boolean =>
  essBulk > 0 && !(sd <= ROUNDING * Math.abs(mean));

function measure(draws: Tensor, element: number, row: ParameterSummary, thin: number): ComparedQuantity {
  const chains = chainsOf(draws, element);
  const half = Math.floor(chains[0].length / 2);
  const distances = new Float64Array(chains.length * 2 * half);
  let jumps = 0;
  chains.forEach((chain, c) => {
    for (let i = 0; i < 2 * half; i++) distances[2 * half * c + i] = Math.abs(chain[i] - row.q50);
    for (let i = 1; i < chain.length; i++) jumps += (chain[i] - chain[i - 1]) ** 2;
  });
  const size = half < 2 ? NaN : effectiveSize(spreadOf(distances, half));
  return {
    ...row,
    spread: meanOf(distances),
    mcseSpread: Math.sqrt(varianceOf(distances) / size),
    squaredJump: jumps / (chains.length * (chains[0].length - 1) * thin),
  };
}

const stepOf = ({ label, statistics, evaluations }: KernelRecord): ComparedStep => ({
  label,
  acceptance: statistics.accept_stat ? meanOf(statistics.accept_stat.values.filter(Number.isFinite)) : NaN,
  evaluations,
  divergences: statistics.divergent?.values.reduce((sum, count) => sum + count, 0) ?? 0,
});

/** `advance` is told the share of the run that is done. */
export async function timeRun(
  { model, plan, init, anneal }: Entrant,
  length: RunLength,
  { chains, record, backend, clock }: Terms,
  seed: number,
  advance: (share: number) => void,
): Promise<{ samples: Samples; cpuSeconds: number }> {
  let next = 0;
  function progress(done: number, total: number): void {
    if (done < next) return;
    next = done + total / REPORTS;
    advance(done / total);
  }
  const begun = clock();
  const samples = await sample(model, {
    plan,
    init,
    anneal,
    ...length,
    chains,
    seed,
    record,
    backend,
    progress,
    warn: false,
  });
  // Models may declare the same variables in different orders.
  return { samples: { ...samples, names: record }, cpuSeconds: clock() - begun };
}

export function trialOf({ samples, cpuSeconds }: { samples: Samples; cpuSeconds: number }): Trial {
  const quantities = samples.names.flatMap((name) =>
    summarise(samples, [name]).map((row, element) => measure(samples.get(name), element, row, samples.thin)),
  );
  return {
    seed: samples.seed,
    cpuSeconds,
    steps: samples.kernels.map(stepOf),
    quantities,
    fault: faultOf(samples, quantities.filter(varies)),
  };
}
