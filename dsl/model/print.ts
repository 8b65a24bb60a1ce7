// A model as equations, in plain text.
import type { Distribution } from '../distributions/distribution.js';
import { type Axis, describeAxes } from '../graph/axis.js';
import type { Elementwise } from '../graph/elementwise.js';
import type { Node, NodeOf } from '../graph/node.js';
import { topologicalOrder } from '../graph/traverse.js';
import type { Definition, ValueDefinition } from './definition.js';
import { partsOf, type Variable } from './variable.js';

/** Each operator's sign, and how tightly it binds. */
const INFIX: Partial<Record<Elementwise, readonly [string, number]>> = {
  or: ['or', 1],
  and: ['and', 2],
  lt: ['<', 3],
  le: ['<=', 3],
  eq: ['==', 3],
  add: ['+', 4],
  sub: ['-', 4],
  mul: ['*', 5],
  div: ['/', 5],
};
const [NEGATION, POWER, ATOM] = [5, 7, 8];

/** A graph with shared parts can be exponentially long as text. */
const MOST_NODES = 400;
const MOST_NUMBERS = 6;

const number = (value: number): string => String(Number(value.toPrecision(6)));

const list = (values: ArrayLike<number>): string =>
  values.length <= MOST_NUMBERS
    ? Array.from(values, number).join(', ')
    : `${number(values[0])}, ${number(values[1])}, …, ${number(values[values.length - 1])}`;

const names = (axes: readonly Axis[]): string => axes.map(({ name }) => name).join(', ');

function printExpression(root: Node): string {
  let budget = MOST_NODES;
  const within = (node: Node, least: number): string => {
    const [text, binding] = budget-- > 0 ? show(node) : ['…', ATOM];
    return binding < least ? `(${text})` : text;
  };
  const call = (name: string, { inputs }: Node, ...more: string[]): [string, number] => [
    `${name}(${[...inputs.map((input) => within(input, 0)), ...more].join(', ')})`,
    ATOM,
  ];

  function showMap(node: NodeOf<'map'>): [string, number] {
    const [a, b] = node.inputs;
    if (node.fn === 'neg') return [`-${within(a, NEGATION + 1)}`, NEGATION];
    if (node.fn === 'mul' && a === b) return [`${within(a, ATOM)}^2`, POWER];
    if (node.fn === 'pow') return [`${within(a, ATOM)}^${within(b, ATOM)}`, POWER];
    const [sign, binding] = INFIX[node.fn] ?? [];
    return binding
      ? [`${within(a, binding)} ${sign} ${within(b, binding + 1)}`, binding]
      : call(node.fn, node);
  }

  function show(node: Node): [string, number] {
    const [first, second] = node.inputs;
    switch (node.op) {
      case 'input':
      case 'label':
        return [node.name, ATOM];
      case 'constant':
        if (node.axes.length > 0) return [`[${list(node.values)}]`, ATOM];
        return [number(node.values[0]), node.values[0] < 0 ? NEGATION + 1 : ATOM];
      case 'map':
        return showMap(node);
      case 'broadcast':
      case 'result':
        return show(first);
      case 'take':
        return [`${within(first, ATOM)}[${node.axis.name} = ${within(second, 0)}]`, ATOM];
      case 'rename':
        return call('rename', node, `${names(node.from)} to ${names(node.to)}`);
      case 'reduce':
        return call(node.fn, node, `over ${names(node.over)}`);
      case 'scatter':
        return call('sumBy', node, `into ${node.axis.name}`);
      case 'scan':
        return call('scan', node, `along ${node.axis.name}`);
      default:
        return call(node.op, node);
    }
  }
  return within(root, 0);
}

function printDistribution({ name, parameters, support }: Distribution): string {
  const parts = Object.entries(parameters).map(([key, { node }]) => `${key}: ${printExpression(node)}`);
  if (support.kind === 'finite') parts.unshift(list(support.values));
  return `${name}(${parts.join(', ')})`;
}

const headOf = (name: string, axes: readonly Axis[]): string =>
  name + (axes.length > 0 ? describeAxes(axes) : '');

function printVariable(variable: Variable): string {
  const { name, axes, value } = variable;
  const head = headOf(name, axes);
  switch (variable.kind) {
    case 'data':
      return `data     ${head}${axes.length > 0 ? '' : ` = ${number(variable.values[0])}`}`;
    case 'sampled':
      return `sample   ${head} ~ ${printDistribution(variable.distribution)}`;
    case 'observed':
      return `observe  ${head} ~ ${printDistribution(variable.distribution)}`;
    case 'derived':
      return `derive   ${head} = ${printExpression(value.node.inputs[0])}`;
    case 'factor':
      return `factor   ${head} = ${printExpression(value.node.inputs[0])}`;
  }
}

const printDefinition = ({ name, value }: ValueDefinition): string =>
  `define   ${headOf(name, value.axes)} = ${printExpression(value.node.inputs[0])}`;

/** A defined value comes just before the first variable that uses it. */
export function printModel(
  variables: readonly Variable[],
  axes: readonly Axis[],
  definitions: readonly Definition[] = [],
): string {
  const unprinted = new Map(
    definitions.flatMap((each) => (each.kind === 'value' ? [[each.value.node, each]] : [])),
  );
  const lines = axes.map(({ name, size }) => `axis     ${name} (${size})`);
  for (const variable of variables) {
    for (const node of unprinted.size > 0
      ? topologicalOrder(partsOf(variable).map((part) => part.node))
      : []) {
      if (unprinted.has(node)) lines.push(printDefinition(unprinted.get(node)!));
      unprinted.delete(node);
    }
    const likelihood = definitions.find(
      (each) => each.kind === 'likelihood' && each.observed === variable.name,
    );
    lines.push(printVariable(variable) + (likelihood ? `, the likelihood '${likelihood.name}'` : ''));
  }
  return lines.join('\n');
}
