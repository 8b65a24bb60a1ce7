// The data that are left out a case at a time, and the model in which one case's value is unknown.
import type { Distribution } from '../../dsl/distributions/distribution.js';
import { ModelError } from '../../dsl/errors.js';
import { Expr, input, positions, select } from '../../dsl/expression.js';
import { type Axis, coversAxes, describeAxes, hasAxis, sizeOf, withoutAxes } from '../../dsl/graph/axis.js';
import type { Node } from '../../dsl/graph/node.js';
import { rewrite, substitute, withInputs } from '../../dsl/graph/rewrite.js';
import { layOut } from '../../dsl/graph/tensor.js';
import { dependants } from '../../dsl/graph/traverse.js';
import { type Model, named } from '../../dsl/model/model.js';
import { isKnown } from '../../dsl/model/terms.js';
import { ofKind, type Variable, type VariableOf } from '../../dsl/model/variable.js';

export interface Cases {
  readonly model: Model;
  readonly over: Axis;
  readonly data: VariableOf<'data'>;
  /** The unknown that stands for one case's value. */
  readonly leftOut: VariableOf<'sampled'>;
  /** Each case's known value. */
  readonly values: readonly Float64Array[];
}

export function readCases(model: Model, axisName: string, dataName: string, prior: Distribution): Cases {
  const over = model.axis(axisName);
  const data = named('data', ofKind(model.variables, 'data'), dataName);
  const axes = withoutAxes(data.axes, [over]);
  if (!hasAxis(data.axes, over) || axes.length > 1 || over.size < 2) {
    throw new ModelError(
      `'${dataName}' is on ${describeAxes(data.axes)}, but values to leave out must be on '${axisName}', with two or more cases, and on at most one other axis.`,
    );
  }
  const isFixed = (): boolean => Object.values(prior.parameters).every(isKnown);
  if (prior?.support?.kind !== 'real' || !coversAxes(axes, prior.axes) || !isFixed()) {
    throw new ModelError(
      `The prior of a left-out '${dataName}' must be a distribution of real numbers on ${describeAxes(axes)} with known parameters, such as Normal(0, 1).`,
    );
  }
  const name = `${dataName}_left_out`;
  if (model.variables.some((each) => each.name === name)) {
    throw new ModelError(`'${name}' is the name of the left-out value. Rename the model's variable.`);
  }
  const [flat, size] = [layOut(data, [over, ...axes]), sizeOf(axes)];
  return {
    model,
    over,
    data,
    leftOut: { kind: 'sampled', name, axes, value: input(name, axes), distribution: prior },
    values: Array.from({ length: over.size }, (_, i) => flat.slice(i * size, (i + 1) * size)),
  };
}

export const caseName = ({ over }: Cases, index: number): string => over.labels?.[index] ?? `${index + 1}`;

/** The case with the least total distance to the others, in sds of each variable. For one variable, a median. */
export function centralCase({ values }: Cases): number {
  const precisions = values[0].map((_, v) => {
    const mean = values.reduce((sum, each) => sum + each[v], 0) / values.length;
    return 1 / (values.reduce((sum, each) => sum + (each[v] - mean) ** 2, 0) || 1);
  });
  const totals = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    for (let j = 0; j < i; j++) {
      let squares = 0;
      for (let v = 0; v < precisions.length; v++)
        squares += precisions[v] * (values[i][v] - values[j][v]) ** 2;
      totals[i] += Math.sqrt(squares);
      totals[j] += Math.sqrt(squares);
    }
  }
  // Rounding must not choose between two medians, or a change of units would.
  const least = totals.reduce((a, b) => Math.min(a, b));
  return totals.findIndex((total) => total <= least * (1 + 1e-9));
}

/** The variables after a pass over all their expressions. */
function mapVariables(variables: readonly Variable[], pass: (roots: Node[]) => Node[]): Variable[] {
  const partsOf = (each: Variable): Expr[] =>
    'distribution' in each ? Object.values(each.distribution.parameters) : [each.value];
  const roots = variables.flatMap(partsOf).map(({ node }) => node);
  const mapped = new Map(pass(roots).map((node, i) => [roots[i], node]));
  const lookUp = ({ node }: Expr): Expr => new Expr(mapped.get(node)!);
  return variables.map((each): Variable => {
    if (partsOf(each).every(({ node }) => mapped.get(node) === node)) return each;
    if (!('distribution' in each)) {
      const { kind, name, axes, value } = each;
      return { kind: kind === 'factor' ? kind : 'derived', name, axes, value: lookUp(value) };
    }
    const parameters = Object.entries(each.distribution.parameters).map(([key, part]) => [key, lookUp(part)]);
    return { ...each, distribution: each.distribution.withParameters(Object.fromEntries(parameters)) };
  });
}

/** The model's variables with another expression in place of the data. */
export const withValues = ({ model, data }: Cases, values: Expr): Variable[] =>
  mapVariables(model.variables, (roots) => substitute(roots, new Map([[data.value.node, values.node]])));

/**
 * A prior may be set from the data, as by a weighted average. Its sums and maxima over the cases must then do
 * without the left-out one. Sums are scaled by n / (n − 1), which makes means and ratios those of the others.
 */
export function withoutCase({ over, data }: Cases, roots: readonly Node[], index: Expr): Node[] {
  const unknown = dependants(roots, ({ op }) => op === 'input');
  const reading = dependants(roots, (node) => node === data.value.node);
  const isStatistic = (node: Node): boolean => !unknown.has(node) && !hasAxis(node.axes, over);
  const statistics = [...reading].filter(isStatistic);
  const isLeftOut = positions(over).eq(index);
  const replaced = rewrite(statistics, (node, inputs) => {
    if (node.op !== 'reduce' || !hasAxis(node.over, over)) return withInputs(node, inputs);
    const others = select(isLeftOut, node.fn === 'sum' ? 0 : -Infinity, new Expr(inputs[0]));
    const reduced = new Expr(withInputs(node, [others.node]));
    return (node.fn === 'sum' ? reduced.mul(over.size / (over.size - 1)) : reduced).node;
  });
  return substitute(roots, new Map(statistics.map((node, i) => [node, replaced[i]])));
}

/** The variables of the model in which the value of one case is unknown. */
export function leavingOut(cases: Cases, index: Expr): Variable[] {
  const { model, over, data, leftOut } = cases;
  const values = select(positions(over).eq(index), leftOut.value, data.value).broadcast(data.axes);
  const variables = mapVariables(model.variables, (roots) =>
    substitute(withoutCase(cases, roots, index), new Map([[data.value.node, values.node]])),
  );
  return [leftOut, ...variables];
}
