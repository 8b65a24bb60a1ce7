import type { Backend } from '../backends/backend.js';
import { defaultBackend } from '../backends/index.js';
import { InputError, ModelError } from '../errors.js';
import type { Expr } from '../expression.js';
import { describeAxes, sameOrder, unionAxes } from '../graph/axis.js';
import { broadcastNode, type InputNode, type Node } from '../graph/node.js';
import { substitute } from '../graph/rewrite.js';
import { flatten, type Tensor, type Values } from '../graph/tensor.js';
import { inputsOf } from '../graph/traverse.js';
import { optimise } from './optimise.js';

export interface CompileOptions {
  /** The default is `wasm`. */
  backend?: Backend;
  /**
   * Inputs in groups, from the one that changes least often to the one that changes most; those left out
   * form a last group. What depends only on earlier groups is kept between runs.
   */
  stages?: readonly (readonly Expr[])[];
}

/** Compiled expressions. Its arrays are flat and row-major, and stay the same objects for its whole life. */
export interface Program<Output extends string = string> {
  /** The array to fill with an input's values. */
  input(name: string): Float64Array;
  /** The array that `run` fills, on the axes of the output's expression. Read it; do not write to it. */
  output(name: Output): Float64Array;
  /** Recomputes what depends on group `from` of the stages or on a later one; by default, everything. */
  run(from?: number): void;
  /** Frees what the back end holds. */
  dispose(): void;
}

/** One node per input name, which is what makes inputs of one name the same input. */
export function uniqueInputs(inputs: readonly InputNode[]): Map<string, InputNode> {
  const byName = new Map<string, InputNode>();
  for (const input of inputs) {
    const first = byName.get(input.name) ?? input;
    unionAxes(first.axes, input.axes);
    if (!sameOrder(first.axes, input.axes)) {
      throw new ModelError(
        `Input '${input.name}' is on ${describeAxes(first.axes)} in one place and on ${describeAxes(input.axes)} in another.`,
      );
    }
    byName.set(input.name, first);
  }
  return byName;
}

function lookUp(kind: string, arrays: ReadonlyMap<string, Float64Array>): (name: string) => Float64Array {
  return (name) => {
    const array = arrays.get(name);
    if (array) return array;
    throw new ModelError(`The program has no ${kind} '${name}'. It has: ${[...arrays.keys()].join(', ')}.`);
  };
}

/** Optimises expressions and hands them to a back end. */
export function compile<Output extends string>(
  outputs: Readonly<Record<Output, Expr>>,
  { backend = defaultBackend, stages = [] }: CompileOptions = {},
): Program<Output> {
  if (typeof backend === 'string') {
    throw new InputError(
      `'backend' is the name '${backend}', but must be a loaded back end. Write backend: await loadBackend('${backend}').`,
    );
  }
  const roots = Object.values<Expr>(outputs).map(({ node }) => node);
  const staged = stages.map((group) => inputsOf(group.map(({ node }) => node)));
  const mentioned = [...staged.flat(), ...inputsOf(roots)];
  const byName = uniqueInputs(mentioned);
  const unplaced = new Set(byName.keys());
  const groups = [...staged, mentioned].map((group) =>
    group.filter(({ name }) => unplaced.delete(name)).map(({ name }) => byName.get(name)!),
  );
  const merged = substitute(
    roots,
    new Map<Node, Node>(mentioned.map((each) => [each, byName.get(each.name)!])),
  );
  const executable = backend.build({
    stages: groups,
    outputs: optimise(merged).map((node, i) => broadcastNode(node, roots[i].axes)),
  });
  return {
    input: lookUp('input', new Map(groups.flat().map(({ name }, i) => [name, executable.inputs[i]]))),
    output: lookUp('output', new Map(Object.keys(outputs).map((name, i) => [name, executable.outputs[i]]))),
    run: (from = 0) => executable.run(from),
    dispose: () => executable.dispose(),
  };
}

/** Compiles expressions, runs them once, and returns their values. */
export function evaluate<Output extends string>(
  outputs: Readonly<Record<Output, Expr>>,
  { backend, inputs = {} }: { backend?: Backend; inputs?: Readonly<Record<string, Values>> } = {},
): Record<Output, Tensor> {
  const entries = Object.entries<Expr>(outputs) as [Output, Expr][];
  const program = compile(outputs, { backend });
  try {
    for (const { name, axes } of inputsOf(entries.map(([, { node }]) => node))) {
      program.input(name).set(flatten(name, axes, inputs[name]));
    }
    program.run();
    const tensors = entries.map(([name, { axes }]) => [name, { axes, values: program.output(name).slice() }]);
    return Object.fromEntries(tensors) as Record<Output, Tensor>;
  } finally {
    program.dispose();
  }
}
