import * as tf from '@tensorflow/tfjs-core';
import { gradient } from '../../compile/gradient.js';
import { optimise } from '../../compile/optimise.js';
import { uniqueInputs } from '../../compile/program.js';
import { ModelError } from '../../errors.js';
import { Expr } from '../../expression.js';
import { type Axis, describeAxes, freshAxis } from '../../graph/axis.js';
import { broadcastNode, freshInput, type InputNode, inputNode, type Node } from '../../graph/node.js';
import { substitute } from '../../graph/rewrite.js';
import { inputsOf } from '../../graph/traverse.js';
import { flat } from './layout.js';
import { flatFunction } from './lower.js';

/** From a tensor for each input, by name, to a new tensor that the caller disposes of. */
export type TensorFunction = (inputs: Readonly<Record<string, tf.Tensor>>) => tf.Tensor;

const shapeOf = (axes: readonly Axis[]): number[] => axes.map(({ size }) => size);

/** The length of a tensor's batch dimension; 0 when it has none. */
function batchLength({ name, axes }: InputNode, tensor: tf.Tensor | undefined): number {
  const shape = shapeOf(axes);
  const cure = `It is on ${describeAxes(axes)}: give a tf.Tensor of shape [${shape.join(', ')}], or with one more leading dimension for a batch.`;
  if (!(tensor instanceof tf.Tensor)) throw new ModelError(`Input '${name}' has no tensor. ${cure}`);
  const extra = tensor.rank - axes.length;
  if (extra < 0 || extra > 1 || tensor.size === 0 || !tf.util.arraysEqual(tensor.shape.slice(extra), shape)) {
    throw new ModelError(`Input '${name}' has shape [${tensor.shape.join(', ')}]. ${cure}`);
  }
  return extra === 1 ? tensor.shape[0] : 0;
}

/** Optimised roots as a function of tensors in the shapes of their axes. */
function shapedFunction(inputs: readonly Node[], roots: readonly Node[]): (x: tf.Tensor[]) => tf.Tensor[] {
  const run = flatFunction(
    inputs,
    optimise(roots).map((node, i) => broadcastNode(node, roots[i].axes)),
  );
  return (tensors) =>
    tf.tidy(() =>
      run(tensors.map((x) => flat(tf.cast(x, 'float32')))).map((y, i) =>
        tf.reshape(y, shapeOf(roots[i].axes)),
      ),
    );
}

/** A node as one TensorFlow operation, whose gradient is the graph's own and is compiled on first use. */
function differentiable(inputs: readonly InputNode[], output: Node): (...x: tf.Tensor[]) => tf.Tensor {
  const forward = shapedFunction(inputs, [output]);
  const planBackward = (): typeof forward => {
    const weights = freshInput('weights', output.axes);
    const wrt = inputs.map((node) => new Expr(node));
    const slopes = gradient(new Expr(output).mul(new Expr(weights)).sum(), wrt);
    const roots = slopes.map(({ node }, i) => broadcastNode(node, inputs[i].axes));
    return shapedFunction([...inputs, weights], roots);
  };
  let backward: typeof forward | undefined;
  return tf.customGrad((...operands) => {
    const save = operands.pop() as tf.GradSaveFunc;
    save(operands as tf.Tensor[]);
    return {
      value: forward(operands as tf.Tensor[])[0],
      gradFunc(weights, saved) {
        if (tf.engine().isTapeOn()) {
          throw new ModelError(
            'A tensor function has first derivatives only. For second ones, differentiate tensorFunction(gradient(…)).',
          );
        }
        return (backward ??= planBackward())([...saved, weights]);
      },
    };
  });
}

/**
 * An expression as a function of TensorFlow.js tensors, which `tf.grad` and its relatives can differentiate.
 * Each tensor has the shape of its input's axes. One more leading dimension makes it a batch, and the result
 * then has that leading dimension too. The function holds no tensor between calls.
 */
export function tensorFunction(expression: Expr): TensorFunction {
  if (!(expression instanceof Expr)) {
    throw new ModelError("tensorFunction needs an expression, such as a model's joint density, model.joint.");
  }
  const mentioned = inputsOf([expression.node]);
  const inputs = [...uniqueInputs(mentioned).values()];

  const plan = (lengths: readonly number[]): ReturnType<typeof differentiable> => {
    const [length, other] = new Set(lengths.filter((each) => each > 0));
    if (other) {
      const [a, b] = [length, other].map((each) => `'${inputs[lengths.indexOf(each)].name}' has ${each}`);
      throw new ModelError(`Batches must be of one length, but ${a} and ${b}.`);
    }
    const batch = length ? [{ ...freshAxis('batch', length), order: -1 }] : [];
    const batched = inputs.map(({ name, axes }, i) =>
      inputNode(name, lengths[i] ? [...batch, ...axes] : axes),
    );
    const byName = new Map(batched.map((node) => [node.name, node]));
    const replacements = new Map<Node, Node>(mentioned.map((node) => [node, byName.get(node.name)!]));
    const [output] = substitute([expression.node], replacements);
    return differentiable(batched, broadcastNode(output, [...batch, ...expression.axes]));
  };

  const plans = new Map<string, ReturnType<typeof plan>>();
  return (tensors) => {
    const lengths = inputs.map((input) => batchLength(input, tensors?.[input.name]));
    const key = lengths.join();
    if (!plans.has(key)) plans.set(key, plan(lengths));
    return plans.get(key)!(...inputs.map(({ name }) => tensors[name]));
  };
}
