// Runs chains of prepared moves. Nothing here depends on the thread, or on the chains that ran before.
import type { Backend } from '../../dsl/backends/backend.js';
import type { Expr } from '../../dsl/expression.js';
import { type Environment, reader } from '../../dsl/model/draw.js';
import { createRandom } from '../../dsl/random/random.js';
import { KERNELS } from '../kernels/index.js';
import type { Kernel } from '../kernels/kernel.js';
import type { Move } from '../plan/step.js';

/** Everything that the chains of a run need, as data that can be sent to a worker. */
export interface Job {
  readonly moves: readonly Move[];
  /** One for each chain. */
  readonly starts: readonly Environment[];
  /** The sampled variables to keep. */
  readonly kept: readonly string[];
  /** What else to compute and keep at each draw. */
  readonly computed: Readonly<Record<string, Expr>>;
  readonly seed: number;
  readonly warmup: number;
  readonly draws: number;
  readonly thin: number;
}

export interface MoveResult {
  /** One value per draw, from the last update before it. `divergent` and `failures` add up all since the last draw. */
  readonly statistics: Readonly<Record<string, Float64Array>>;
  /** Evaluations of a density, warm-up included. */
  readonly evaluations: number;
}

export interface ChainResult {
  /** Draw after draw. */
  readonly values: Readonly<Record<string, Float64Array>>;
  readonly moves: readonly MoveResult[];
}

export interface ChainRunner {
  /** `advance` is told of each iteration that is done. */
  run(chain: number, advance?: () => void): ChainResult;
  dispose(): void;
}

const COUNTS = ['divergent', 'failures'];

export const iterationsOf = ({ warmup, draws, thin }: Job): number => warmup + draws * thin;

export function createRunner(job: Job, backend: Backend): ChainRunner {
  const { moves, starts, kept, computed, seed, warmup, draws, thin } = job;
  const values = Object.fromEntries(Object.entries(starts[0]).map(([name, start]) => [name, start.slice()]));
  const kernels = moves.map(({ kernel, spec }) => KERNELS[kernel](spec as never, { values, backend }));
  const random = createRandom(seed);
  const recorder = reader(computed, backend);
  const sources = [
    ...kept.map((name) => [name, values[name]] as const),
    ...Object.keys(computed).map((name) => [name, recorder.output(name)] as const),
  ];

  function run(chain: number, advance?: () => void): ChainResult {
    for (const name of Object.keys(values)) values[name].set(starts[chain][name]);
    random.restart(seed, 'chain', chain);
    const running = kernels.map((kernel: Kernel<unknown>, k) => {
      const repeat = moves[k].repeat ?? 1;
      const moment = { random, iteration: 0, warmup: warmup * repeat, thin: thin * repeat };
      const before = kernel.evaluations();
      const traces = kernel.statistics.map(() => new Float64Array(draws));
      const counts = kernel.statistics.map((name) => COUNTS.includes(name));
      return {
        kernel,
        repeat,
        moment,
        before,
        traces,
        counts,
        state: kernel.init(moment),
        report: new Float64Array(traces.length),
      };
    });
    const stores = sources.map(([name, source]) => ({
      name,
      source,
      store: new Float64Array(draws * source.length),
    }));

    for (let iteration = 0; iteration < iterationsOf(job); iteration++) {
      const draw = iteration < warmup ? -1 : Math.floor((iteration - warmup) / thin);
      for (const { kernel, repeat, moment, traces, counts, state, report } of running) {
        for (let r = 0; r < repeat; r++, moment.iteration++) {
          kernel.step(state, moment, report);
          if (draw < 0) continue;
          for (let s = 0; s < traces.length; s++)
            traces[s][draw] = report[s] + (counts[s] ? traces[s][draw] : 0);
        }
      }
      if (draw >= 0 && (iteration - warmup) % thin === thin - 1) {
        recorder.run(values);
        for (const { source, store } of stores) store.set(source, draw * source.length);
      }
      advance?.();
    }
    return {
      values: Object.fromEntries(stores.map(({ name, store }) => [name, store])),
      moves: running.map(({ kernel, before, traces }) => ({
        statistics: Object.fromEntries(kernel.statistics.map((name, s) => [name, traces[s]])),
        evaluations: kernel.evaluations() - before,
      })),
    };
  }

  return { run, dispose: () => [recorder, ...kernels].forEach((each) => each.dispose()) };
}
