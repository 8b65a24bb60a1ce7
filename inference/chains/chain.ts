// Runs chains of prepared moves. Nothing here depends on the thread, or on the chains that ran before.
import type { Backend } from '../../dsl/backends/backend.js';
import type { Expr } from '../../dsl/expression.js';
import { type Environment, reader } from '../../dsl/model/draw.js';
import { createRandom, type RandomState } from '../../dsl/random/random.js';
import { KERNELS } from '../kernels/index.js';
import type { Kernel } from '../kernels/kernel.js';
import type { Standing } from '../pieces/journal.js';
import type { Runner, Task, Work } from '../pieces/task.js';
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
  /** A scalar among those that depends on the whole model, and so tells whether a saved chain belongs to it. */
  readonly witness?: string;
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

/** All of a chain's draws, or some in a row. */
export interface ChainResult {
  readonly draws: number;
  /** Draw after draw. */
  readonly values: Readonly<Record<string, Float64Array>>;
  readonly moves: readonly MoveResult[];
}

/** All that a chain needs to go on between two iterations. */
export interface ChainState {
  /** Kept so far. */
  readonly draws: number;
  readonly values: Environment;
  /** The job's `witness` at those values. */
  readonly witness?: number;
  readonly random: RandomState;
  readonly moves: readonly {
    readonly state: unknown;
    /** The statistics of the draw under way. */
    readonly tally: Float64Array;
    readonly evaluations: number;
  }[];
}

const COUNTS = ['divergent', 'failures'];
/** The most numbers in a part that leaves memory. */
const PART_SIZE = 2 ** 16;

function compile(job: Job, backend: Backend): Runner<ChainResult> {
  const { moves, starts, kept, computed, witness, seed, warmup, draws, thin } = job;
  const values = Object.fromEntries(Object.entries(starts[0]).map(([name, start]) => [name, start.slice()]));
  const kernels = moves.map(({ kernel, spec }) => KERNELS[kernel](spec as never, { values, backend }));
  const random = createRandom(seed);
  const recorder = reader(computed, backend);
  const sources = [
    ...kept.map((name) => [name, values[name]] as const),
    ...Object.keys(computed).map((name) => [name, recorder.output(name)] as const),
  ];
  const width = [...sources.map(([, source]) => source), ...kernels.map((each) => each.statistics)].reduce(
    (sum, { length }) => sum + length,
    0,
  );

  function start(chain: number, standing: Standing | undefined, streams: boolean): Work<ChainResult> {
    const saved = standing?.state as ChainState | undefined;
    const room = streams ? Math.min(draws, Math.ceil(PART_SIZE / width)) : draws;
    let iteration = standing?.done ?? 0;
    let filled = 0;
    for (const name of Object.keys(values)) values[name].set((saved?.values ?? starts[chain])[name]);
    if (saved) random.resume(saved.random);
    else random.restart(seed, 'chain', chain);
    const running = kernels.map((kernel: Kernel<unknown>, k) => {
      const repeat = moves[k].repeat ?? 1;
      const moment = { random, iteration: iteration * repeat, warmup: warmup * repeat, thin: thin * repeat };
      const earlier = saved?.moves[k];
      const before = kernel.evaluations() - (earlier?.evaluations ?? 0);
      return {
        kernel,
        repeat,
        moment,
        before,
        traces: kernel.statistics.map(() => new Float64Array(room)),
        counts: kernel.statistics.map((name) => COUNTS.includes(name)),
        state: earlier ? earlier.state : kernel.init(moment),
        tally: earlier?.tally ?? new Float64Array(kernel.statistics.length),
        report: new Float64Array(kernel.statistics.length),
      };
    });
    const stores = sources.map(([name, source]) => ({
      name,
      source,
      store: new Float64Array(room * source.length),
    }));

    function record(): void {
      recorder.run(values);
      for (const { source, store } of stores) store.set(source, filled * source.length);
      for (const { traces, tally } of running) {
        for (let s = 0; s < traces.length; s++) traces[s][filled] = tally[s];
        tally.fill(0);
      }
      filled++;
    }

    function step(): boolean {
      const warming = iteration < warmup;
      for (const { kernel, repeat, moment, tally, counts, state, report } of running) {
        for (let r = 0; r < repeat; r++, moment.iteration++) {
          kernel.step(state, moment, report);
          if (warming) continue;
          for (let s = 0; s < tally.length; s++) tally[s] = report[s] + (counts[s] ? tally[s] : 0);
        }
      }
      if (++iteration > warmup && (iteration - warmup) % thin === 0) record();
      return filled === room;
    }

    function take(): ChainResult {
      const count = filled;
      filled = 0;
      return {
        draws: count,
        values: Object.fromEntries(
          stores.map(({ name, source, store }) => [name, store.subarray(0, count * source.length)]),
        ),
        moves: running.map(({ kernel, before, traces }) => ({
          statistics: Object.fromEntries(
            kernel.statistics.map((name, s) => [name, traces[s].subarray(0, count)]),
          ),
          evaluations: kernel.evaluations() - before,
        })),
      };
    }

    function testify(name: string): number {
      recorder.run(values);
      return recorder.output(name)[0];
    }

    const state = (): ChainState => ({
      draws: Math.max(0, Math.floor((iteration - warmup) / thin)),
      values,
      witness: witness === undefined ? undefined : testify(witness),
      random: random.state(),
      moves: running.map(({ kernel, before, state, tally }) => ({
        state,
        tally,
        evaluations: kernel.evaluations() - before,
      })),
    });
    return { step, take, state };
  }

  return { start, dispose: () => [recorder, ...kernels].forEach((each) => each.dispose()) };
}

export const CHAINS: Task<Job, ChainResult> = {
  name: 'chains',
  steps: ({ warmup, draws, thin }) => warmup + draws * thin,
  compile,
};
