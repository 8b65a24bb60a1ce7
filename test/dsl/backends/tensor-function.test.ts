import * as tf from '@tensorflow/tfjs-core';
import { describe, expect, it } from 'vitest';
import { interpret } from '../../../dsl/backends/reference/interpret.js';
import { tensorFunction } from '../../../dsl/backends/tfjs/index.js';
import { axis, constant, input, ModelError, select } from '../../../dsl/index.js';
import { expectClose, range } from './harness.js';
import { randomGraph } from './random-graph.js';

const check = (tensor: tf.Tensor, shape: number[], values: ArrayLike<number>, tolerance = 1e-5) => {
  expect(tensor.shape).toEqual(shape);
  expectClose(tensor.dataSync(), values, tolerance);
};

describe('tensorFunction', () => {
  const i = axis('i', 3);
  const [mean, scale] = [input('mean', [i]), input('scale')];
  const z = constant([i], [1, 2, 3]).sub(mean).div(scale);
  const density = tensorFunction(z.square().mul(-0.5).sub(input('scale').log()).sum());
  const slopes = tf.grads((mean, scale) => density({ mean, scale }));

  it('gives a value and its gradients', () => {
    const at = [tf.tensor([0, 0, 0]), tf.scalar(2)];
    check(density({ mean: at[0], scale: at[1] }), [], [-14 / 8 - 3 * Math.LN2]);
    const [ofMean, ofScale] = slopes(at);
    check(ofMean, [3], [0.25, 0.5, 0.75]);
    check(ofScale, [], [14 / 8 - 1.5]);
  });

  it('batches some inputs and shares the rest', () => {
    const at = [tf.tensor([0, 0, 0, 1, 2, 2], [2, 3]), tf.scalar(1)];
    check(density({ mean: at[0], scale: at[1] }), [2], [-7, -0.5]);
    const [ofMean, ofScale] = slopes(at, tf.tensor([1, 10]));
    check(ofMean, [2, 3], [1, 2, 3, 0, 0, 10]);
    check(ofScale, [], [14 - 3 + 10 * (1 - 3)]);
    check(density({ mean: tf.tensor([1, 2, 3], [3], 'int32'), scale: tf.tensor([1]) }), [1], [0]);
  });

  it('gives an input or a constant back as a tensor of its own', () => {
    const given = tf.tensor([4, 5, 6]);
    tensorFunction(mean)({ mean: given }).dispose();
    check(given, [3], [4, 5, 6]);
    check(tensorFunction(constant([i], [7, 8, 9]))({}), [3], [7, 8, 9]);
  });

  it('keeps the branch not taken out of the gradient', () => {
    const root = tensorFunction(select(mean.gt(0), mean.sqrt(), 0));
    check(tf.grad((x) => root({ mean: x }))(tf.tensor([4, 0, -1])), [3], [0.25, 0, 0]);
  });

  it('leaves alive only what it returns', () => {
    const at = [tf.zeros([4, 3]), tf.ones([4])];
    const before = tf.memory().numTensors;
    tf.dispose([density({ mean: at[0], scale: at[1] }), slopes(at)]);
    expect(tf.memory().numTensors).toBe(before);
  });

  it('gives each member of a batch what it would get alone, on random graphs', () => {
    for (const seed of range(40)) {
      const { outputs, runs } = randomGraph(seed);
      const [{ node }] = outputs;
      const batch = [...runs[0].values.keys()].map((each) => [
        each.name,
        tf.tensor(
          runs.flatMap(({ values }) => [...values.get(each)]),
          [runs.length, ...each.axes.map(({ size }) => size)],
        ),
      ]);
      const alone = runs.flatMap(({ values }) => [...interpret([node], values)[0]]);
      const together = tensorFunction(outputs[0])(Object.fromEntries(batch));
      const isConstant = together.rank === node.axes.length;
      expectClose(together.dataSync(), isConstant ? alone.slice(0, together.size) : alone, 1e-3);
    }
  });

  it('says what is wrong with its inputs', () => {
    const [one, three] = [tf.scalar(1), tf.zeros([3])];
    expect(() => tensorFunction({} as never)).toThrow(ModelError);
    expect(() => density({ mean: three })).toThrow(/'scale' has no tensor/);
    expect(() => density({ mean: tf.zeros([3, 2]), scale: one })).toThrow(/shape \[3, 2\].*shape \[3\]/);
    expect(() => density({ mean: tf.zeros([2, 3]), scale: three })).toThrow(/'mean' has 2 and 'scale' has 3/);
    const slope = tf.grad((scale) => density({ mean: three, scale }));
    expect(() => tf.grad(slope)(one)).toThrow(/first derivatives only/);
  });
});
