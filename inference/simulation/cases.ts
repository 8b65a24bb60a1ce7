// Runs a model of cases forwards: first what the cases share, and then cases at values of the caller's choice.
import type { Backend } from '../../dsl/backends/backend.js';
import { ModelError } from '../../dsl/errors.js';
import { Expr, expr, input } from '../../dsl/expression.js';
import { type Axis, hasAxis, withoutAxes } from '../../dsl/graph/axis.js';
import type { Node } from '../../dsl/graph/node.js';
import { rewrite, withInputs } from '../../dsl/graph/rewrite.js';
import { layOut, type Tensor } from '../../dsl/graph/tensor.js';
import { inputsOf } from '../../dsl/graph/traverse.js';
import { drawer } from '../../dsl/model/draw.js';
import { type Model, type Point, pointValues } from '../../dsl/model/model.js';
import { mapParameters, simulator } from '../../dsl/model/simulate.js';
import { ofKind, type Variable } from '../../dsl/model/variable.js';
import type { Random } from '../../dsl/random/random.js';

export interface CaseOptions {
  /** The name of the axis of the cases. */
  readonly over: string;
  /** The name of the data that hold the cases' values. */
  readonly values: string;
  /** The name of the observed variable to draw. */
  readonly observed: string;
  /** The sum of a case's counts. Default: the observed sum, rounded. */
  readonly total?: number;
  readonly backend?: Backend;
}

export interface CaseSimulator {
  /** The unknowns that are not on the axis of the cases. */
  readonly shared: readonly string[];
  /** Draws from their priors those that are not given, and adds what is derived from them. */
  drawShared(random: Random, given: Point): Record<string, Tensor>;
  /**
   * A row of observations for each row of `values`, with each case's own unknowns drawn from their priors. The k-th
   * takes any other data, and its total, from the model's k-th case, going round again when those run out.
   */
  drawCases(random: Random, shared: Point, values: readonly (readonly number[])[]): Float64Array[];
}

/** A case that cannot be drawn, as when every element is absent, is tried this often. */
const ATTEMPTS = 100;

/** Replaces data in each case's own terms. What is computed over all cases, such as their mean, keeps the old data. */
function withinCases(value: Expr, over: Axis, replacements: ReadonlyMap<Node, Node>): Expr {
  const isLeft = (node: Node): boolean =>
    replacements.has(node) || (node.op !== 'scan' && !hasAxis(node.axes, over));
  const visit = (node: Node, inputs: Node[]): Node =>
    replacements.get(node) ?? (isLeft(node) ? node : withInputs(node, inputs));
  return new Expr(rewrite([value.node], visit, isLeft)[0]);
}

const isDrawn = (row: Float64Array | undefined): boolean => row !== undefined && !row.some(Number.isNaN);

const readsOf = (variable: Variable): string[] =>
  inputsOf(
    'distribution' in variable
      ? Object.values(variable.distribution.parameters).map(({ node }) => node)
      : [variable.value.node],
  ).map(({ name }) => name);

export function caseSimulator(model: Model, options: CaseOptions): CaseSimulator {
  const { total, backend } = options;
  const [over, data, observed] = [
    model.axis(options.over),
    model.variable(options.values),
    model.variable(options.observed),
  ];
  const isOwn = ({ axes }: Variable): boolean => hasAxis(axes, over);
  const unknowns = ofKind(model.variables, 'sampled');
  const shared = unknowns.filter((each) => !isOwn(each)).map(({ name }) => name);
  const ofShared = (each: Variable): boolean =>
    !isOwn(each) && readsOf(each).every((name) => shared.includes(name));
  const tied = unknowns.find((each) => !isOwn(each) && !ofShared(each));
  if (tied) {
    throw new ModelError(
      `Cannot simulate new cases: the prior of '${tied.name}' depends on unknowns of the old ones, on '${over.name}'. Give it a prior that does not.`,
    );
  }
  const factors = ofKind(model.variables, 'factor');
  const ownFactor = factors.find((each) => readsOf(each).some((name) => !shared.includes(name)));
  if (ownFactor) {
    throw new ModelError(
      `Cannot simulate the factor '${ownFactor.name}', which has no generator. Write it with m.observe.`,
    );
  }
  if (observed.kind !== 'observed')
    throw new ModelError(`'${observed.name}' is not observed. Declare it with m.observe.`);
  const { support } = observed.distribution;
  if (total !== undefined && support.kind !== 'counts') {
    throw new ModelError(
      `'${observed.name}' is ${observed.distribution.name}, which has no fixed total to set. Leave the count out.`,
    );
  }

  const fresh = input(data.name, data.axes);
  const redrawn = new Map<Node, Node>([[data.value.node, fresh.node]]);
  const moved = (value: Expr): Expr => withinCases(value, over, redrawn);
  // The values stand as an unknown that every draw is given, so its distribution is never read.
  const earlier: Variable[] = [
    { ...data, kind: 'sampled', value: fresh, distribution: observed.distribution },
  ];
  for (const variable of ofKind(model.variables, 'sampled', 'observed')) {
    if (variable === observed || (variable.kind === 'observed' && !isOwn(variable))) continue;
    const distribution = isOwn(variable)
      ? mapParameters(variable.distribution, moved)
      : variable.distribution;
    earlier.push({ ...variable, distribution });
    if (variable.kind === 'observed')
      redrawn.set(variable.value.node, input(variable.name, variable.axes).node);
  }
  let likelihood = mapParameters(observed.distribution, moved);
  if (support.kind === 'counts') {
    const sum =
      total === undefined ? observed.value.sum(support.over).add(0.5).floor().maximum(1) : expr(total);
    likelihood = likelihood.withParameters({ ...likelihood.parameters, total: sum });
  }
  const casesFirst = (axes: readonly Axis[]): Axis[] => [over, ...withoutAxes(axes, [over])];

  return {
    shared,
    drawShared(random, given) {
      const variables = ofKind(model.variables, 'sampled', 'derived').filter(ofShared);
      const held = pointValues(variables, given);
      const run = simulator([...variables, ...factors], { held: Object.keys(held), backend });
      try {
        return run.draw(random, held);
      } finally {
        run.dispose();
      }
    },
    drawCases(random, point, values) {
      const held = pointValues(unknowns, Object.fromEntries(shared.map((name) => [name, point[name]])));
      const run = simulator(earlier, { held: [data.name, ...shared], backend });
      const source = drawer(likelihood, casesFirst(observed.axes), backend);
      const cells = new Float64Array(observed.values.length);
      const width = cells.length / over.size;

      function drawBatch(batch: readonly (readonly number[])[]): Float64Array[] {
        const padded = Float64Array.from(
          Array.from({ length: over.size }, (_, k) => batch[k] ?? batch[0]).flat(),
        );
        const given = {
          ...held,
          [data.name]: layOut({ axes: casesFirst(data.axes), values: padded }, data.axes),
        };
        let rows: Float64Array[] = [];
        for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
          const drawn = Object.entries(run.draw(random, given)).map(([name, each]) => [name, each.values]);
          source.draw(Object.fromEntries(drawn), random, cells);
          rows = batch.map((_, k) => (isDrawn(rows[k]) ? rows[k] : cells.slice(k * width, (k + 1) * width)));
          if (rows.every(isDrawn)) return rows;
        }
        const cause =
          source.fault() ?? 'nothing can be observed there. Choose values nearer those of the data.';
        throw new ModelError(
          `Cannot simulate '${observed.name}' where '${data.name}' is ${batch[rows.findIndex((row) => !isDrawn(row))].join(', ')}: ${cause}`,
        );
      }

      try {
        const batches = Array.from({ length: Math.ceil(values.length / over.size) }, (_, b) => b * over.size);
        return batches.flatMap((first) => drawBatch(values.slice(first, first + over.size)));
      } finally {
        run.dispose();
        source.dispose();
      }
    },
  };
}
