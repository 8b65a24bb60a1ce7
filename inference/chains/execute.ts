import { type Execution, runTask } from '../pieces/run-task.js';
import { type ChainResult, CHAINS, type Job } from './chain.js';
import { checkSaved } from './saved.js';

/** A chain's parts, end to end. */
function joinParts(parts: Iterable<ChainResult>, draws: number): ChainResult {
  const values: Record<string, Float64Array> = {};
  const moves: { statistics: Record<string, Float64Array>; evaluations: number }[] = [];
  let filled = 0;
  for (const part of parts) {
    if (part.draws === draws) return part;
    if (part.draws === 0) continue;
    const append = (to: Record<string, Float64Array>, from: ChainResult['values']): void =>
      Object.entries(from).forEach(([name, some]) => {
        const size = some.length / part.draws;
        if (filled === 0) to[name] = new Float64Array(draws * size);
        to[name].set(some, filled * size);
      });
    append(values, part.values);
    part.moves.forEach(({ statistics, evaluations }, k) => {
      append((moves[k] ??= { statistics: {}, evaluations }).statistics, statistics);
      moves[k].evaluations = evaluations;
    });
    filled += part.draws;
  }
  if (filled !== draws) throw new Error(`A chain has ${filled} draws in place of ${draws}.`);
  return { draws, values, moves };
}

/** Runs every chain of a job. */
export async function execute(
  job: Job,
  execution: Execution,
  kind: 'chains' | 'annealing' = 'chains',
): Promise<ChainResult[]> {
  const { moves, starts, kept, computed, seed, warmup, thin } = job;
  // The number of draws is left out, so that a finished chain can be made longer.
  const signature = {
    seed,
    warmup,
    thin,
    kernels: moves.map(({ kernel, repeat = 1 }) => [kernel, repeat]),
    unknowns: Object.entries(starts[0]).map(([name, start]) => [name, start.length]),
    recorded: [...kept, ...Object.keys(computed)],
  };
  const heading = { kind, pieces: starts.length, stateful: true, signature };
  const batch = await runTask(CHAINS, job, heading, execution, (saved) =>
    checkSaved(job, saved, execution.backend),
  );
  return starts.map((_, chain) => joinParts(batch.parts(chain), job.draws));
}
