// What every kernel is. A kernel knows no model: it sees conditionals, and the chain's current values.
import type { Backend } from '../../dsl/backends/backend.js';
import type { Environment } from '../../dsl/model/draw.js';
import type { Random } from '../../dsl/random/random.js';

export interface Runtime {
  /** The current value of every sampled variable. Kernels read these arrays, and write their own variables'. */
  readonly values: Environment;
  readonly backend: Backend;
}

/** Where a chain is in its run. */
export interface Moment {
  readonly random: Random;
  /** Counts this kernel's steps from 0. It may adapt while this is below `warmup`, and never afterwards. */
  readonly iteration: number;
  readonly warmup: number;
  /** After warm-up, a draw is kept at the end of every so many of this kernel's steps. Default: 1. */
  readonly thin?: number;
}

/**
 * A compiled kernel, which may serve several chains in turn. `State` is numbers and typed arrays. It holds
 * everything but the chain's values that the next step depends on, adaptation included.
 */
export interface Kernel<State> {
  /** The figures that `step` writes to its report, such as `accept_stat`. */
  readonly statistics: readonly string[];
  init(moment: Moment): State;
  /** Updates the state and the chain's values. A numerical failure rejects the move, and is reported. */
  step(state: State, moment: Moment, report: Float64Array): void;
  /** How often it has computed a density. */
  evaluations(): number;
  dispose(): void;
}

/** Compiles a kernel from what its plan step prepared. */
export type KernelBuilder<Spec = never, State = unknown> = (spec: Spec, runtime: Runtime) => Kernel<State>;
