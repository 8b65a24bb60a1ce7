// The words in which a model is written.
import type { Distribution } from '../distributions/distribution.js';
import { checkNames } from '../distributions/parameters.js';
import { ModelError } from '../errors.js';
import { Expr, expr, input, type Operand } from '../expression.js';
import { type Axis, axis, unionAxes } from '../graph/axis.js';
import { constantNode } from '../graph/node.js';
import { flatten, type Values } from '../graph/tensor.js';
import {
  checkAxes,
  checkCovers,
  checkDistribution,
  checkInSupport,
  checkName,
  checkOwnInputs,
  knownValues,
} from './checks.js';
import { type DefineOptions, defineValue, type Definition, labelled } from './definition.js';
import { createModel, type Model } from './model.js';
import { isKnown } from './terms.js';
import type { Variable } from './variable.js';

export interface ModelBuilder {
  /** An axis, from its length or from one label per element. */
  axis(name: string, extent: number | readonly string[]): Axis;
  /** Known values, on which the model is conditional. */
  data(name: string, axes: readonly Axis[], values: Values): Expr;
  /** An unknown with its prior. By default it is on the distribution's own axes. */
  sample(name: string, distribution: Distribution, axes?: readonly Axis[]): Expr;
  /** Known values with their likelihood. By default they are on the distribution's axes, in order of declaration. */
  observe(name: string, distribution: Distribution, values: Values | Expr, axes?: readonly Axis[]): Expr;
  /** A named function of other variables. Samplers report it. */
  derive(name: string, value: Operand): Expr;
  /** Adds a log density, summed over its axes, to the joint. */
  factor(name: string, logDensity: Operand): void;
  /** Names a value or a likelihood, so that a transform can replace it. A name may have many uses. None is reported. */
  define(name: string, value: Operand, options?: DefineOptions): Expr;
  define(name: string, likelihood: Distribution, options?: DefineOptions): Distribution;
}

function builder(variables: Variable[], axes: Axis[], definitions: Definition[]): ModelBuilder {
  const likelihoods = new Map<Distribution, Pick<Definition, 'name' | 'names' | 'narrow'>>();

  function define(
    name: string,
    part: Operand | Distribution,
    options: DefineOptions = {},
  ): Expr | Distribution {
    checkName(name, variables);
    checkNames('define', options, ['names', 'narrow', 'nonnegative']);
    const names = Object.fromEntries(
      Object.entries(options.names ?? {}).map(([key, each]) => [key, expr(each)]),
    );
    checkOwnInputs(name, Object.values(names), variables);
    if (typeof part === 'object' && part !== null && 'logDensityInside' in part) {
      likelihoods.set(part, { ...options, name, names });
      return part;
    }
    const definition = defineValue({ ...options, name, names }, expr(part), variables);
    definitions.push(definition);
    return definition.value;
  }

  function add(variable: Variable): Expr {
    checkName(variable.name, [...definitions, ...likelihoods.values()]);
    variables.push(variable);
    return variable.value;
  }

  function checkDraws(name: string, distribution: Distribution): void {
    checkName(name, variables);
    checkDistribution(name, distribution);
    checkOwnInputs(name, Object.values(distribution.parameters), variables);
  }

  function known(name: string, on: readonly Axis[], given: Values): { value: Expr; values: Float64Array } {
    const values = flatten(name, on, given);
    return { value: labelled(name, constantNode(on, values)), values };
  }

  function computed(kind: 'derived' | 'factor', name: string, operand: Operand): Expr {
    checkName(name, variables);
    const { node, axes: on } = expr(operand);
    checkOwnInputs(name, [expr(operand)], variables);
    return add({ kind, name, axes: on, value: labelled(name, node) });
  }

  return {
    axis(name, extent) {
      if (axes.some((each) => each.name === name)) {
        throw new ModelError(
          `The model declares the axis '${name}' twice. Declare it once, and use it again.`,
        );
      }
      return axes[axes.push(axis(name, extent)) - 1];
    },
    data(name, on, values) {
      checkName(name, variables);
      checkAxes(name, on);
      return add({ kind: 'data', name, axes: on, ...known(name, on, values) });
    },
    sample(name, distribution, given) {
      checkDraws(name, distribution);
      const on = given ?? distribution.axes;
      checkCovers(name, on, distribution);
      return add({ kind: 'sampled', name, axes: on, value: input(name, on), distribution });
    },
    observe(name, distribution, data, given) {
      checkDraws(name, distribution);
      const on = given ?? unionAxes(distribution.axes, data instanceof Expr ? data.axes : []);
      checkCovers(name, on, distribution);
      if (data instanceof Expr && !isKnown(data)) {
        throw new ModelError(
          `The observed values of '${name}' depend on a sampled variable. Observe data only, or add the density with m.factor.`,
        );
      }
      if (
        on.length === 0 &&
        typeof data === 'object' &&
        data !== null &&
        'length' in data &&
        data.length > 1
      ) {
        throw new ModelError(
          `'${name}' has ${data.length} values, but its distribution is on no axis. Name their axis, as in m.observe('${name}', distribution, values, [axis]).`,
        );
      }
      const observed = known(name, on, data instanceof Expr ? knownValues(data.broadcast(on)) : data);
      checkInSupport(name, observed.value, distribution);
      const use = likelihoods.get(distribution);
      if (use) definitions.push({ ...use, kind: 'likelihood', observed: name });
      return add({ kind: 'observed', name, axes: on, distribution, ...observed });
    },
    derive: (name, value) => computed('derived', name, value),
    factor: (name, logDensity) => void computed('factor', name, logDensity),
    define: define as ModelBuilder['define'],
  };
}

const declarations = new WeakSet<object>();

/** Whether `model` made this function. */
export const isDeclaration = (value: unknown): boolean => declarations.has(value as object);

/** Declares a model. The result is a function from data to the model of those data. */
export function model<Data = void>(declare: (m: ModelBuilder, data: Data) => void): (data: Data) => Model {
  const declaration = (data: Data): Model => {
    const [variables, axes, definitions]: [Variable[], Axis[], Definition[]] = [[], [], []];
    declare(builder(variables, axes, definitions), data);
    return createModel([...variables], unionAxes(axes, ...variables.map((each) => each.axes)), [
      ...definitions,
    ]);
  };
  declarations.add(declaration);
  return declaration;
}
