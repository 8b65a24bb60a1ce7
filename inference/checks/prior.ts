// What a model expects before it has seen its observations.
import { ModelError } from '../../dsl/errors.js';
import { inputsOf } from '../../dsl/graph/traverse.js';
import type { Model } from '../../dsl/model/model.js';
import { simulator } from '../../dsl/model/simulate.js';
import { partsOf, type Variable } from '../../dsl/model/variable.js';
import { createRandom } from '../../dsl/random/random.js';
import { quantileOf } from '../diagnostics/order.js';

/** Over all draws and all of a variable's elements. */
export interface Spread {
  readonly mean: number;
  readonly sd: number;
  readonly q05: number;
  readonly q50: number;
  readonly q95: number;
}

export interface PriorSummary {
  readonly draws: number;
  readonly variables: readonly {
    readonly name: string;
    readonly kind: Variable['kind'];
    readonly simulated: Spread;
    /** Of an observed variable's real values. */
    readonly observed?: Spread;
  }[];
  /** Factors, variables that have no generator, and those that depend on them. */
  readonly leftOut: readonly string[];
  /** The message of each draw that could not be completed. */
  readonly failures: readonly string[];
}

/** A large variable gives each draw a random part of its elements. */
const MOST_PER_DRAW = 1000;

function spreadOf(values: ArrayLike<number>): Spread {
  const sorted = Float64Array.from(values).sort();
  const mean = sorted.reduce((sum, x) => sum + x, 0) / sorted.length;
  const sd = Math.sqrt(sorted.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (sorted.length - 1));
  const [q05, q50, q95] = [0.05, 0.5, 0.95].map((probability) => quantileOf(sorted, probability));
  return { mean, sd, q05, q50, q95 };
}

function canBeDrawn(variable: Variable): boolean {
  if (!('distribution' in variable)) return variable.kind !== 'factor';
  const { distribution, kind } = variable;
  // Observed counts are drawn with their own total.
  return distribution.hasGenerator || (kind === 'observed' && distribution.support.kind === 'counts');
}

/** The names of the variables that a simulation cannot give. */
export function withoutGenerator({ variables }: Model): string[] {
  const names: string[] = [];
  for (const variable of variables) {
    const reads = inputsOf(partsOf(variable).map(({ node }) => node));
    if (!canBeDrawn(variable) || reads.some(({ name }) => names.includes(name))) names.push(variable.name);
  }
  return names;
}

export function summarisePrior(model: Model, seed: number, draws: number): PriorSummary {
  const leftOut = withoutGenerator(model);
  const drawn = model.variables.filter(({ name, kind }) => kind !== 'data' && !leftOut.includes(name));
  const pooled = drawn.map((): number[] => []);
  const failures: string[] = [];
  const run = simulator(drawn, {});
  try {
    for (let draw = 0; draw < draws; draw++) {
      const random = createRandom(seed, 'prior', draw);
      try {
        const point = run.draw(random, {});
        drawn.forEach(({ name }, v) => {
          const { values } = point[name];
          const isLarge = values.length > MOST_PER_DRAW;
          for (let i = 0; i < Math.min(values.length, MOST_PER_DRAW); i++)
            pooled[v].push(values[isLarge ? random.integer(values.length) : i]);
        });
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        failures.push(error.message);
      }
    }
  } finally {
    run.dispose();
  }
  const variables = (failures.length < draws ? drawn : []).map((variable, v) => ({
    name: variable.name,
    kind: variable.kind,
    simulated: spreadOf(pooled[v]),
    observed: variable.kind === 'observed' ? spreadOf(variable.values) : undefined,
  }));
  return { draws, variables, leftOut, failures };
}
