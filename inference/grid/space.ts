// The grid of a model: one axis for each unknown of one independent element.
import type { Backend } from '../../dsl/backends/backend.js';
import { compile, type Program } from '../../dsl/compile/program.js';
import { ModelError } from '../../dsl/errors.js';
import { constant, Expr, expr, select } from '../../dsl/expression.js';
import { type Axis, commonAxes, freshAxis, offsetsInto, sizeOf, withoutAxes } from '../../dsl/graph/axis.js';
import { freshInput, type InputNode, type Node } from '../../dsl/graph/node.js';
import { atOneElement, substitute } from '../../dsl/graph/rewrite.js';
import { layOut } from '../../dsl/graph/tensor.js';
import { inputsOf } from '../../dsl/graph/traverse.js';
import { knownValues } from '../../dsl/model/checks.js';
import { finiteValues, independentAxes } from '../../dsl/model/dependence.js';
import type { Model } from '../../dsl/model/model.js';
import { type Term, termsOf } from '../../dsl/model/terms.js';
import { ofKind, type VariableOf } from '../../dsl/model/variable.js';

const MOST_COMBINATIONS = 2 ** 22;

/** A program for one element at a time. `select` fills its first stage with that element's data. */
export interface ElementProgram<Output extends string> extends Program<Output> {
  select(element: number): void;
}

export interface Space {
  /** The axes along which the posterior is a product. */
  readonly elements: readonly Axis[];
  readonly grid: readonly Axis[];
  readonly terms: readonly Term[];
  /** An expression of the model at one element, with every combination of the unknowns along the grid's axes. */
  place(value: Expr): Expr;
  /** `perElement` are further inputs of the first stage, and `perRun` those of the second. */
  compile<Output extends string>(
    outputs: Record<Output, Expr>,
    perElement?: readonly Expr[],
    perRun?: readonly Expr[],
  ): ElementProgram<Output>;
}

export function valuesOf(variable: VariableOf<'sampled'>): readonly number[] {
  const values = finiteValues(variable);
  if (values) return values;
  throw new ModelError(
    `The grid engine needs finitely many values of '${variable.name}', but its prior is ${variable.distribution.name}. Give it a prior such as OneOf([…]), or use a sampler.`,
  );
}

function checkSize(sampled: readonly VariableOf<'sampled'>[], elements: readonly Axis[]): void {
  const bits = sampled.map(
    (each) => sizeOf(withoutAxes(each.axes, elements)) * Math.log2(valuesOf(each).length),
  );
  const total = bits.reduce((sum, each) => sum + each);
  if (total <= Math.log2(MOST_COMBINATIONS)) return;
  const { name } = sampled[bits.indexOf(Math.max(...bits))];
  throw new ModelError(
    `The grid has about 10^${Math.round(total * Math.log10(2))} combinations per element, and the limit is ${MOST_COMBINATIONS}. Most come from '${name}': give it fewer values, sum it out with logSumExp, or use a sampler.`,
  );
}

/** A variable on its own axes, each of its elements running over a grid axis of its own. */
function spread(variable: VariableOf<'sampled'>, own: readonly Axis[], grid: Axis[]): Expr {
  const values = valuesOf(variable);
  const position = constant(
    own,
    Float64Array.from({ length: sizeOf(own) }, (_, i) => i),
  );
  let all = expr(0);
  for (let i = 0; i < sizeOf(own); i++) {
    grid.push(freshAxis(variable.name, values.length));
    const choices = constant([grid.at(-1)!], values);
    all = own.length === 0 ? choices : select(position.eq(i), choices, all);
  }
  return all;
}

export function createSpace(model: Model, backend?: Backend): Space {
  const sampled = ofKind(model.variables, 'sampled');
  if (sampled.length === 0) throw new ModelError('The model has no unknowns. Declare one with m.sample.');
  const trusted = sampled.filter(({ distribution }) => distribution.support.kind === 'finite');
  const terms = termsOf(
    model.variables,
    trusted.map(({ name }) => name),
  );
  const elements = independentAxes(
    terms.map(({ logDensity }) => logDensity),
    sampled,
  );
  checkSize(sampled, elements);

  const grid: Axis[] = [];
  const unknowns = new Map<Node, Node>(
    sampled.map((each) => [each.value.node, spread(each, withoutAxes(each.axes, elements), grid).node]),
  );
  const standIns = new Map(unknowns);
  const slices = new Map<InputNode, (element: number) => Float64Array>();

  function slice(whole: Node): Node {
    if (standIns.has(whole)) return standIns.get(whole)!;
    if (inputsOf([whole]).length > 0) {
      throw new ModelError(
        `The grid engine takes one element of '${elements[0].name}' at a time, so it cannot compute a value that mixes them. Combine the elements' results afterwards.`,
      );
    }
    const [along, rest] = [commonAxes(elements, whole.axes), withoutAxes(whole.axes, elements)];
    const values = layOut({ axes: whole.axes, values: knownValues(new Expr(whole)) }, [...along, ...rest]);
    const [rows, size, standIn] = [offsetsInto(along, elements), sizeOf(rest), freshInput('slice', rest)];
    slices.set(standIn, (element) => values.subarray(rows[element] * size, (rows[element] + 1) * size));
    standIns.set(whole, standIn);
    return standIn;
  }

  return {
    elements,
    grid,
    terms,
    place: ({ node }) => new Expr(substitute(atOneElement([node], elements, slice), unknowns)[0]),
    compile(outputs, perElement = [], perRun = []) {
      const used = inputsOf(Object.values<Expr>(outputs).map(({ node }) => node)).filter((node) =>
        slices.has(node),
      );
      const stages = [[...used.map((node) => new Expr(node)), ...perElement], perRun];
      const program = compile(outputs, { backend, stages });
      const select = (element: number): void =>
        used.forEach((node) => program.input(node.name).set(slices.get(node)!(element)));
      return { ...program, select };
    },
  };
}
