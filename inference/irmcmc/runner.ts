// The work for one case: a pilot, the weights, resampling, and the inner chains.
import type { Backend } from '../../dsl/backends/backend.js';
import { createRandom } from '../../dsl/random/random.js';
import type { Runner, Task } from '../pieces/task.js';
import { fitCloud } from './cloud.js';
import { createEvaluator } from './evaluate.js';
import { innerChains } from './inner.js';
import { effectiveSize, fromLogs, paretoK, resample, resampleDistinct } from './resample.js';
import { createWeigher, drawnPoints, type Weighing } from './weights.js';

export interface CaseJob extends Weighing {
  readonly seed: number;
  /** The case that the chains left out, and its `logRatios`. */
  readonly central: number;
  readonly centralRatios: Float64Array;
  readonly resamples: number;
  readonly burnIn: number;
  readonly steps: number;
}

export interface CaseResult {
  /** For each variable. */
  readonly draws: Float64Array[];
  readonly effectiveSize: number;
  readonly paretoK: number;
  readonly stuck: boolean;
}

function compile(job: CaseJob, backend: Backend): Runner<CaseResult> {
  const { term, sources, count, values, seed, central, centralRatios, resamples, burnIn, steps } = job;
  const weigher = createWeigher(job, backend);
  const evaluator = createEvaluator(term, sources, { points: resamples, drawEach: true }, backend);
  const wide = fitCloud(Array.from(values[0], (_, v) => Float64Array.from(values, (each) => each[v])));
  const even = Array.from({ length: resamples }, (_, k) => Math.floor((k * count) / resamples));
  const select = job.weights === 'paper' ? resampleDistinct : resample;
  const random = createRandom(seed);

  function run(index: number): CaseResult {
    random.restart(seed, 'case', index);
    // The chains start all over the range, never at the known value, which would flatter those that mix badly.
    const starts = drawnPoints(job, index).map((row) => Float64Array.from(even, (draw) => row[draw]));
    for (let k = 0; k < resamples; k++) wide.draw(random, starts, k);
    const chains = innerChains(evaluator, starts, wide, random);
    chains.choose(index, even);
    chains.settle();

    const weights = fromLogs(
      index === central
        ? new Float64Array(count)
        : weigher.logRatios(index, random, chains.cloud()).map((log, draw) => log - centralRatios[draw]),
    );
    chains.choose(index, select(weights, resamples, random));
    chains.burnIn(burnIn);
    const draws = Array.from(values[0], () => new Float64Array(resamples * steps));
    for (let step = 0; step < steps; step++) {
      chains.step();
      draws.forEach((each, v) => each.set(chains.points[v], step * resamples));
    }
    return {
      draws,
      effectiveSize: effectiveSize(weights),
      paretoK: paretoK(weights),
      stuck: chains.stuck(),
    };
  }

  return {
    start(index) {
      let result: CaseResult;
      return {
        step() {
          result = run(index);
          return true;
        },
        take: () => result,
      };
    },
    dispose: () => [weigher, evaluator].forEach((each) => each.dispose()),
  };
}

export const CASES: Task<CaseJob, CaseResult> = { name: 'cases', steps: () => 1, compile };
