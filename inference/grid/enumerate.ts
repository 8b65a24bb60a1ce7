// The grid engine: exact posteriors of models whose unknowns take finitely many values.
import type { Backend } from '../../dsl/backends/backend.js';
import { InputError, ModelError } from '../../dsl/errors.js';
import { constant, type Expr, input, select } from '../../dsl/expression.js';
import { logSumExp } from '../../dsl/functions.js';
import { type Axis, axis, sizeOf, withoutAxes } from '../../dsl/graph/axis.js';
import { layOut, type Tensor } from '../../dsl/graph/tensor.js';
import { type Model, named } from '../../dsl/model/model.js';
import { ofKind } from '../../dsl/model/variable.js';
import type { Random } from '../../dsl/random/random.js';
import { createPredictive, type Predictive, type PredictiveOptions } from './predictive.js';
import { createSpace, valuesOf } from './space.js';
import { averaging, createWeights } from './weights.js';

export interface GridOptions {
  backend?: Backend;
  /** Predictions skip combinations below this share of the best one's probability, and do not renormalise. Default: 0. */
  prune?: number;
}

/** Results lie on the independent elements first, then on any other axes. */
export interface GridPosterior {
  /** The axes along which the unknowns are independent. */
  readonly elements: readonly Axis[];
  /** The number of combinations of one element's unknowns. */
  readonly combinations: number;
  /** The log marginal likelihood of each element's data. */
  logEvidence(): Tensor;
  /** The posterior means of sampled or derived variables. */
  means<Name extends string>(...names: Name[]): Record<Name, Tensor>;
  /** The posterior probability of each value of a sampled variable, along a last axis labelled with the values. */
  probabilities(name: string): Tensor;
  /** How many combinations are left after pruning. */
  unpruned(): Tensor;
  /** One joint draw of every sampled variable, on its own axes. Nothing is pruned. */
  draw(random: Random): Record<string, Tensor>;
  predictive(options: PredictiveOptions): Predictive;
  /** Frees what the back end holds, for the predictives too. */
  dispose(): void;
}

/** 1 for one combination, drawn by its weight (the Gumbel-max trick), and 0 for the others. */
function chooseOne(logWeights: Float64Array, random: Random): Float64Array {
  const keys = logWeights.map((log) => log - Math.log(random.exponential()));
  const best = keys.reduce((found, key, i) => (key > keys[found] ? i : found), 0);
  return keys.map((_, i) => Number(i === best));
}

/** Weighs every combination of a model's unknowns. Each element is computed when it is first needed. */
export function enumerate(model: Model, { backend, prune = 0 }: GridOptions = {}): GridPosterior {
  if (!Array.isArray(model?.variables)) {
    throw new InputError(
      'enumerate needs a model with its data. Call the declaration first, as in enumerate(myModel(data)).',
    );
  }
  if (!(prune >= 0 && prune <= 1)) throw new ModelError(`'prune' is ${prune}, but must be from 0 to 1.`);
  const space = createSpace(model, backend);
  const { elements, grid } = space;
  const weights = createWeights(space);
  const compiled: { dispose(): void }[] = [weights];
  const total = input('#total', grid);
  const { average } = averaging(total, grid, 0);

  function perElement(values: readonly Expr[], weigh = weights.of): Tensor[] {
    const program = space.compile(Object.fromEntries(values.entries()), [total]);
    try {
      const results = values.map((value) => {
        const axes = [...elements, ...value.axes];
        return { axes, values: new Float64Array(sizeOf(axes)) };
      });
      for (let element = 0; element < sizeOf(elements); element++) {
        program.select(element);
        program.input('#total').set(weigh(element));
        program.run();
        results.forEach((result, i) =>
          result.values.set(program.output(`${i}`), element * sizeOf(values[i].axes)),
        );
      }
      return results;
    } finally {
      program.dispose();
    }
  }

  return {
    elements,
    combinations: sizeOf(grid),
    logEvidence: () => perElement([logSumExp(total)])[0],
    means<Name extends string>(...names: Name[]) {
      const values = names.map((name) => {
        const { value, axes } = model.variable(name);
        return average(space.place(value)).broadcast(withoutAxes(axes, elements));
      });
      return Object.fromEntries(perElement(values).map((mean, i) => [names[i], mean])) as Record<
        Name,
        Tensor
      >;
    },
    probabilities(name) {
      const variable = named('sampled variable', ofKind(model.variables, 'sampled'), name);
      const values = valuesOf(variable);
      const choice = axis(`${name} value`, values.map(String));
      const chosen = space.place(variable.value).eq(constant([choice], values));
      return perElement([average(chosen).broadcast([...withoutAxes(variable.axes, elements), choice])])[0];
    },
    unpruned: () => perElement([averaging(total, grid, prune).used.sum()])[0],
    draw(random) {
      const sampled = ofKind(model.variables, 'sampled');
      const values = sampled.map(({ value, axes }) =>
        select(total, space.place(value), 0)
          .sum(...grid)
          .broadcast(withoutAxes(axes, elements)),
      );
      const drawn = perElement(values, (element) => chooseOne(weights.of(element), random));
      return Object.fromEntries(
        sampled.map(({ name, axes }, i) => [name, { axes, values: layOut(drawn[i], axes) }]),
      );
    },
    predictive(options) {
      const predictive = createPredictive({ model, space, weights, prune }, options);
      compiled.push(predictive);
      return predictive.predict;
    },
    dispose: () => compiled.splice(0).forEach((each) => each.dispose()),
  };
}
