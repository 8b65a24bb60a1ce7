// Seeded random graphs. Each new expression is evaluated as it is made, and kept only if it is finite, of
// moderate size and insensitive to rounding, so that one fixed tolerance holds for every graph.
import seedrandom from 'seedrandom';
import { interpretNode } from '../../../dsl/backends/reference/interpret.js';
import { Expr } from '../../../dsl/expression.js';
import { describeAxes, sizeOf } from '../../../dsl/graph/axis.js';
import { isMap, type Node } from '../../../dsl/graph/node.js';
import { topologicalOrder } from '../../../dsl/graph/traverse.js';
import { axis, constant, input } from '../../../dsl/index.js';
import { range } from './harness.js';
import { RECIPES, type Tools } from './recipes.js';

const MOST_ELEMENTS = 2500;
const [LARGEST_VALUE, LARGEST_EXPONENT] = [1000, 25];
/** Noise this large at every node may move a kept value by no more than AMPLIFIED. */
const [NOISE, AMPLIFIED] = [1e-6, 1e-4];

export interface RandomGraph {
  stages: Expr[][];
  outputs: Expr[];
  /** Successive runs: the first stage that changes, and the values of all inputs. */
  runs: { from: number; values: Map<Node, Float64Array> }[];
  random: () => number;
}

/** With `differentiable`, nothing is made whose gradient is missing or is meant to differ from its slope. */
export function randomGraph(seed: number, differentiable = false): RandomGraph {
  const random = seedrandom(`graph ${seed}`);
  const below = (count: number) => Math.floor(random() * count);
  const pick = <T>(options: readonly T[]) => options[below(options.length)];
  const shuffled = <T>(items: readonly T[]) => {
    const rest = [...items];
    return items.map(() => rest.splice(below(rest.length), 1)[0]);
  };
  const lengths = shuffled([1 + below(70), 1 + below(9), 1 + below(4), pick([1, 2, 3, 8, 16, 17])]);
  const sizes = shuffled([...lengths, pick(lengths), pick(lengths)]);
  const axes = sizes.map((size, i) => axis('abcdef'[i], size));
  const someAxes = () => {
    const chosen = shuffled(axes).slice(0, pick([0, 1, 1, 1, 2, 2, 2, 3]));
    return sizeOf(chosen) > MOST_ELEMENTS / 4 ? chosen.slice(0, 1) : chosen;
  };
  const draw = (count: number) => Float64Array.from(range(count, () => Math.fround(4 * random() - 2)));

  const inputs = range(2 + below(4), (i) => input(`x${i}`, someAxes()));
  const stages: Expr[][] = range(1 + below(3), () => []);
  inputs.forEach((each) => pick(stages).push(each));
  const runs: RandomGraph['runs'] = [];
  for (const from of differentiable ? [0] : [0, stages.length - 1, below(stages.length)]) {
    const values = new Map(runs.at(-1)?.values);
    for (const { node } of stages.slice(from).flat()) values.set(node, draw(sizeOf(node.axes)));
    runs.push({ from, values });
  }

  const jitter = (values) =>
    values instanceof Float64Array
      ? values.map((v) => (Number.isInteger(v) ? v : v + NOISE * (2 * random() - 1) * (Math.abs(v) + 0.1)))
      : values;
  const evaluators = runs.map(({ values }) => [evaluator(values, (v) => v), evaluator(values, jitter)]);
  const isSmall = ({ node }: Expr) =>
    topologicalOrder([node]).every((each) => sizeOf(each.axes) <= MOST_ELEMENTS);
  const holds = (x: Expr, test: (value: number) => boolean) =>
    isSmall(x) && evaluators.every(([exact]) => exact(x).every(test));
  const fitsFloat32 = ({ node }: Expr) =>
    topologicalOrder([node])
      .filter((each) => isMap(each, 'exp') || isMap(each, 'expm1'))
      .every(({ inputs }) => holds(new Expr(inputs[0]), (value) => Math.abs(value) <= LARGEST_EXPONENT));
  const isTame = (x: Expr) =>
    holds(x, (value) => Math.abs(value) <= LARGEST_VALUE) &&
    fitsFloat32(x) &&
    evaluators.every(([exact, noisy]) => {
      const moved = noisy(x);
      return exact(x).every((v, i) => Math.abs(moved[i] - v) <= AMPLIFIED * Math.max(1, Math.abs(v)));
    });

  const pool = [...inputs];
  const tools: Tools = {
    below,
    pick,
    shuffled,
    axes,
    someAxes,
    holds,
    differentiable,
    any: () => pick(random() < 0.55 ? pool.slice(-3) : pool),
    data: (on, value) => constant(on, value ? range(sizeOf(on), value) : draw(sizeOf(on))),
  };
  const wanted = pool.length + 3 + below(14);
  while (pool.length < wanted) {
    const made = [pick(RECIPES)(tools) ?? []].flat();
    if (made.every(isTame)) pool.push(...made);
  }
  const read = new Set(topologicalOrder(pool.map(({ node }) => node)).flatMap((node) => node.inputs));
  const ends = pool.slice(inputs.length).filter(({ node }) => !read.has(node));
  return { stages, outputs: [...ends.slice(-4), pick(pool)], runs, random };
}

function evaluator(given: Map<Node, Float64Array>, alter) {
  const known = new Map<Node, unknown>(given);
  return ({ node: root }: Expr) => {
    for (const node of topologicalOrder([root], (each) => known.has(each))) {
      const operands = node.inputs.map((each) => known.get(each));
      if (!known.has(node)) known.set(node, alter(interpretNode(node, operands)));
    }
    return known.get(root) as Float64Array;
  };
}

/** A graph as text, a node a line, for the message of a failed test. */
export function listing(roots: readonly Node[], indent = ''): string {
  const lines = topologicalOrder(roots).map((node) => {
    const { op, fn, name, values, index, axis, over, step } = node as never;
    const detail = [fn, name, values?.slice(0, 4).join(' '), index, axis?.name, over && describeAxes(over)];
    const operands = node.inputs.map(({ id }) => `%${id}`).join(', ');
    const shape = node.axes.map((each) => `${each.name}:${each.size}`).join(' ');
    const line = `${indent}%${node.id} [${shape}] = ${[op, ...detail].filter((part) => part !== undefined).join(' ')} (${operands})`;
    return step
      ? `${line} slots ${step.slots.map(({ id }) => id)}\n${listing(step.results, `${indent}    `)}`
      : line;
  });
  return [...lines, `${indent}results ${roots.map(({ id }) => `%${id}`).join(', ')}`].join('\n');
}
