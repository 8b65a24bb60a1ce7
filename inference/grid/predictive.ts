// What the posterior expects of a new case, with all the data or without one old case.
import { inSupport } from '../../dsl/distributions/support.js';
import { ModelError } from '../../dsl/errors.js';
import { Expr, expr, input, type Operand, select } from '../../dsl/expression.js';
import { describeAxes, hasAxis, sizeOf, withoutAxes } from '../../dsl/graph/axis.js';
import { atOneElement } from '../../dsl/graph/rewrite.js';
import { flatten, type Tensor, type Values } from '../../dsl/graph/tensor.js';
import { sumOnto } from '../../dsl/model/dependence.js';
import { type Model, named } from '../../dsl/model/model.js';
import { mapParameters } from '../../dsl/model/simulate.js';
import { ofKind } from '../../dsl/model/variable.js';
import type { Space } from './space.js';
import { averaging, isEvidenceOn, leftOut, type Weights } from './weights.js';

export interface PredictiveOptions {
  /** The name of the axis that lists the cases, such as sites. */
  over: string;
  /** The new case's value of each data variable on that axis. Axes of its own give many alternatives at once. */
  at?: Readonly<Record<string, Operand>>;
  /** Derived variables whose posterior means at the new case are wanted too. */
  means?: readonly string[];
}

export interface Query {
  /** The position of the independent element, row-major. Default: 0. */
  element?: number;
  /** The new case's value of each observed variable on the cases' axis, at that element. */
  observed: Readonly<Record<string, Values>>;
  /** The position of a case to leave out of the posterior. */
  without?: number;
}

export interface Prediction {
  /** The posterior predictive density or mass of what was observed. */
  readonly likelihood: Tensor;
  readonly means: Readonly<Record<string, Tensor>>;
}

/** Each call overwrites the arrays of the last. Calls are quickest when those for one element come together. */
export type Predictive = (query: Query) => Prediction;

/** Subtracting from a log weight this large would lose more than 1e-7 of the rest. */
const LARGEST_SUBTRACTED = 1e9;

function checkPosition(what: string, position: number, size: number): void {
  if (Number.isInteger(position) && position >= 0 && position < size) return;
  throw new ModelError(`'${what}' is ${position}, but must be a whole number from 0 to ${size - 1}.`);
}

function canSubtract(logWeights: Float64Array): boolean {
  for (let i = 0; i < logWeights.length; i++) if (logWeights[i] < -LARGEST_SUBTRACTED) return false;
  return true;
}

export function createPredictive(
  { model, space, weights, prune }: { model: Model; space: Space; weights: Weights; prune: number },
  options: PredictiveOptions,
): { predict: Predictive; dispose(): void } {
  const { at = {}, means = [] } = options;
  const over = model.axis(options.over);
  const onCases = model.variables.filter(({ axes }) => hasAxis(axes, over));
  const [local] = ofKind(onCases, 'sampled', 'factor');
  if (local) {
    throw new ModelError(
      `Cannot predict a new case of '${over.name}', because the ${local.kind === 'factor' ? 'factor' : 'unknown'} '${local.name}' is on that axis. Keep only data and observed variables there.`,
    );
  }
  const observed = ofKind(onCases, 'observed').map((variable) => ({
    variable,
    fresh: input(`#new ${variable.name}`, withoutAxes(variable.axes, [over, ...space.elements])),
  }));
  const standIns = new Map([
    ...Object.entries(at).map(
      ([name, value]) =>
        [
          named(`data on '${over.name}' called`, ofKind(onCases, 'data'), name).value.node,
          expr(value).node,
        ] as const,
    ),
    ...observed.map(({ variable, fresh }) => [variable.value.node, fresh.node] as const),
  ]);
  const atNewCase = ({ node }: Expr): Expr => {
    const [moved] = atOneElement([node], [over], (whole) => {
      if (standIns.has(whole)) return standIns.get(whole)!;
      throw new ModelError(
        whole.op === 'label'
          ? `A new case of '${over.name}' needs a value of '${whole.name}'. Give it in 'at'.`
          : `Cannot predict a new case of '${over.name}', because a value on ${describeAxes(whole.axes)} is not named data, or mixes the cases. Declare it with m.data.`,
      );
    });
    return space.place(new Expr(moved));
  };

  const densities = observed.map(({ variable, fresh }) => {
    const distribution = mapParameters(variable.distribution, atNewCase);
    const inside = inSupport(distribution.support, fresh);
    const density = select(inside, distribution.densityInside(fresh), 0);
    const repeats = withoutAxes(fresh.axes, distribution.eventAxes);
    return repeats.length > 0
      ? density
          .log()
          .sum(...repeats)
          .exp()
      : density;
  });
  const removed = space.terms
    .filter((term) => isEvidenceOn(over, term))
    .map(({ logDensity }) =>
      atOneElement([space.place(logDensity).node], [over], (whole) => new Expr(whole).at(over, leftOut).node),
    )
    .map(([node]) => new Expr(node));
  const total = input('#total', space.grid);
  const logWeights = total.sub(select(leftOut.lt(0), 0, sumOnto(removed, space.grid)));
  const { average } = averaging(logWeights, space.grid, prune);
  const outputs: Record<string, Expr> = {
    ...Object.fromEntries(means.map((name) => [name, average(atNewCase(model.variable(name).value))])),
    '#likelihood': average(densities.reduce((product, each) => product.mul(each), expr(1))),
  };
  const program = space.compile(outputs, [total], [leftOut, ...observed.map(({ fresh }) => fresh)]);
  const tensor = (name: string): Tensor => ({ axes: outputs[name].axes, values: program.output(name) });
  const prediction = {
    likelihood: tensor('#likelihood'),
    means: Object.fromEntries(means.map((name) => [name, tensor(name)])),
  };

  let loaded: { element: number; subtractable: boolean } | undefined;
  const predict: Predictive = ({ element = 0, observed: given, without }) => {
    checkPosition('element', element, sizeOf(space.elements));
    if (without !== undefined) checkPosition('without', without, over.size);
    for (const { variable, fresh } of observed) {
      program.input(`#new ${variable.name}`).set(flatten(variable.name, fresh.axes, given[variable.name]));
    }
    const stale = loaded?.element !== element;
    if (stale) {
      loaded = { element, subtractable: canSubtract(weights.of(element)) };
      program.select(element);
      program.input('#total').set(weights.of(element));
    }
    const summedAgain = without !== undefined && !loaded!.subtractable;
    if (summedAgain) {
      program.input('#total').set(weights.without(element, over, without));
      loaded = undefined;
    }
    program.input('#leftOut')[0] = summedAgain ? -1 : (without ?? -1);
    program.run(stale || summedAgain ? 0 : 1);
    return prediction;
  };
  return { predict, dispose: program.dispose };
}
