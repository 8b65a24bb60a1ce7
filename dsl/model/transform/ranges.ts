// Looks for values of a changed model that leave their range, such as a negative response, in draws from its prior.
import { evaluate } from '../../compile/program.js';
import type { Domain } from '../../distributions/distribution.js';
import { ModelError } from '../../errors.js';
import { Expr, expr } from '../../expression.js';
import { coversAxes, elementName, sizeOf, withoutAxes } from '../../graph/axis.js';
import { isMap, type Node } from '../../graph/node.js';
import { inputsOf, topologicalOrder } from '../../graph/traverse.js';
import { createRandom } from '../../random/random.js';
import { drawer, type Environment, reader } from '../draw.js';
import type { Model } from '../model.js';
import { ofKind, partsOf, type VariableOf } from '../variable.js';

const DRAWS = 32;

/** The ends are allowed, since a value may underflow to them far out in a prior. */
const RANGES: Partial<Record<Domain, readonly [low: number, high: number]>> = {
  positive: [0, Infinity],
  nonnegative: [0, Infinity],
  probability: [0, 1],
};

interface Watched {
  /** What a message puts before the element's name. */
  readonly owner: string;
  readonly name: string;
  readonly value: Expr;
  readonly domain: Domain;
  readonly names: Readonly<Record<string, Expr>>;
}

function watchedIn({ definitions, variables }: Model, before: Model): Watched[] {
  const old = new Set(topologicalOrder(before.variables.flatMap(partsOf).map(({ node }) => node)));
  const values = definitions.flatMap((each): Watched[] =>
    each.kind === 'value' && !old.has(each.value.node)
      ? [{ ...each, owner: '', value: each.body, domain: each.nonnegative ? 'nonnegative' : 'real' }]
      : [],
  );
  const parameters = ofKind(variables, 'sampled', 'observed').flatMap(({ name: variable, distribution }) =>
    Object.entries(distribution.parameters).flatMap(([name, value]): Watched[] => {
      const owner = `in the ${distribution.name} of '${variable}', `;
      return old.has(value.node)
        ? []
        : [{ owner, name, value, domain: distribution.domains[name], names: {} }];
    }),
  );
  return [...values, ...parameters];
}

/** 1 where the value is NaN and took a root, logarithm or power of a negative number. An overflow is no fault. */
function undefinedWhere(value: Expr): Expr {
  const isPartial = (node: Node): boolean =>
    (['sqrt', 'log', 'log1p', 'pow', 'lgamma'] as const).some((fn) => isMap(node, fn));
  const faults = topologicalOrder([value.node])
    .filter(isPartial)
    .map((node) => {
      const fault = new Expr(node).eq(new Expr(node)).not().and(new Expr(node.inputs[0]).lt(0));
      const others = withoutAxes(fault.axes, value.axes);
      return others.length > 0 ? fault.max(...others) : fault;
    });
  return faults.reduce((a, b) => a.or(b), expr(0)).and(value.eq(value).not());
}

function faultsOf({ value, domain }: Watched): Expr {
  const [low, high] = RANGES[domain] ?? [-Infinity, Infinity];
  return value.lt(low).or(value.gt(high)).or(undefinedWhere(value)).broadcast(value.axes);
}

function describe({ owner, name, value, domain, names }: Watched, cell: number, inputs: Environment): string {
  const beside = Object.entries(names).filter(
    ([, each]) =>
      coversAxes(value.axes, each.axes) && inputsOf([each.node]).every((input) => input.name in inputs),
  );
  const outputs = [value, ...beside.map(([, each]) => each.broadcast(value.axes))];
  const [found, ...others] = Object.values(evaluate(Object.fromEntries(outputs.entries()), { inputs })).map(
    ({ values }) => Number(values[cell].toPrecision(4)),
  );
  const where = beside.map(([key], i) => `${key} = ${others[i]}`).join(', ');
  const seen = `In a draw from the prior, ${owner}${elementName(name, value.axes, cell)} is ${found}${where && ` at ${where}`}`;
  if (Number.isNaN(found)) {
    return `${seen}: it takes a root, logarithm or power of a negative number. Use abs() there, or a prior that keeps that number positive.`;
  }
  return domain === 'probability'
    ? `${seen}, but must be from 0 to 1. Scale it down, or pass it through logistic().`
    : `${seen}, but must not be negative. Build it with exp(), take the larger of it and a small number, or narrow the priors.`;
}

/** The unknowns that can be drawn from their priors, in order. */
function drawable({ variables }: Model): VariableOf<'sampled'>[] {
  const found: VariableOf<'sampled'>[] = [];
  for (const each of ofKind(variables, 'sampled')) {
    if (each.distribution.hasGenerator && restsOn(partsOf(each), found)) found.push(each);
  }
  return found;
}

const restsOn = (values: readonly Expr[], unknowns: readonly VariableOf<'sampled'>[]): boolean =>
  inputsOf(values.map(({ node }) => node)).every(({ name }) => unknowns.some((each) => each.name === name));

/** Checks what `model` computes and `before` did not, as far as its priors can be drawn from. */
export function checkRanges(model: Model, before: Model): void {
  const unknowns = drawable(model);
  const watched = watchedIn(model, before).filter(({ value }) => restsOn([value], unknowns));
  if (watched.length === 0) return;
  const faults = reader(Object.fromEntries(watched.map(faultsOf).entries()));
  const sources = unknowns.map(({ distribution, axes }) => drawer(distribution, axes));
  const point = Object.fromEntries(unknowns.map(({ name, axes }) => [name, new Float64Array(sizeOf(axes))]));
  const random = createRandom(1, 'ranges');
  try {
    for (let draw = 0; draw < DRAWS; draw++) {
      unknowns.forEach(({ name }, i) => sources[i].draw(point, random, point[name]));
      faults.run(point);
      watched.forEach((each, w) => {
        const cell = faults.output(`${w}`).indexOf(1);
        if (cell >= 0) throw new ModelError(describe(each, cell, point));
      });
    }
  } finally {
    [faults, ...sources].forEach((each) => each.dispose());
  }
}
