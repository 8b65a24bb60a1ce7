// The draws of a run.
import { type Axis, axis } from '../../dsl/graph/axis.js';
import type { Tensor } from '../../dsl/graph/tensor.js';
import { type Model, named } from '../../dsl/model/model.js';
import { type Plan, stepLabel } from '../plan/step.js';
import type { ChainResult, Job } from './chain.js';

/** The name under which a job computes the joint log density. No variable's name ends in two underscores. */
export const LOG_DENSITY = 'lp__';

export interface KernelRecord {
  readonly kernel: string;
  readonly variables: readonly string[];
  /** Such as `nuts(a, b)`. */
  readonly label: string;
  /** Each on [chain, draw]. */
  readonly statistics: Readonly<Record<string, Tensor>>;
  /** Evaluations of a density in all chains, warm-up included. */
  readonly evaluations: number;
}

export interface Samples {
  readonly model: Model;
  readonly plan: Plan;
  readonly chains: number;
  /** Per chain. */
  readonly draws: number;
  readonly warmup: number;
  readonly thin: number;
  readonly seed: number;
  /** The variables that were recorded, in order of declaration. */
  readonly names: readonly string[];
  /** A variable's draws, on [chain, draw] and then its own axes. */
  get(name: string): Tensor;
  /** The joint log density without Jacobians, on [chain, draw]. */
  readonly logDensity: Tensor;
  readonly kernels: readonly KernelRecord[];
}

export function collect(model: Model, plan: Plan, job: Job, results: readonly ChainResult[]): Samples {
  const { draws, warmup, thin, seed } = job;
  const leading = [axis('chain', results.length), axis('draw', draws)];
  function join(of: (result: ChainResult) => Float64Array, axes: readonly Axis[] = []): Tensor {
    const length = of(results[0]).length;
    const values = new Float64Array(results.length * length);
    results.forEach((result, chain) => values.set(of(result), chain * length));
    return { axes: [...leading, ...axes], values };
  }
  const recorded = model.variables
    .filter(({ name }) => Object.hasOwn(results[0].values, name))
    .map(({ name, axes }) => ({ name, draws: join(({ values }) => values[name], axes) }));
  return {
    model,
    plan,
    chains: results.length,
    draws,
    warmup,
    thin,
    seed,
    names: recorded.map(({ name }) => name),
    get: lookUpIn(recorded),
    logDensity: join(({ values }) => values[LOG_DENSITY]),
    kernels: job.moves.map((move, k) => ({
      kernel: move.kernel,
      variables: move.variables,
      label: stepLabel(move),
      statistics: Object.fromEntries(
        Object.keys(results[0].moves[k].statistics).map((name) => [
          name,
          join(({ moves }) => moves[k].statistics[name]),
        ]),
      ),
      evaluations: results.reduce((sum, { moves }) => sum + moves[k].evaluations, 0),
    })),
  };
}

/** Made apart from `collect`, so that it does not keep the chains' own arrays alive. */
const lookUpIn =
  (recorded: readonly { name: string; draws: Tensor }[]) =>
  (name: string): Tensor =>
    named('recorded variable', recorded, name).draws;
