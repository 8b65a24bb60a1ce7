import * as tf from '@tensorflow/tfjs-core';
import { type Elementwise, isPredicate } from '../../graph/elementwise.js';
import type { NodeOf } from '../../graph/node.js';
import { type Kernel, onBroadcastOperands, onFullOperands } from './layout.js';
import { choose, digamma, lgamma, log1p, logMultiset, trigamma } from './special.js';

const isTrue = (x: tf.Tensor): tf.Tensor => tf.notEqual(x, 0);
const asNumber = (condition: tf.Tensor): tf.Tensor => tf.cast(condition, 'float32');

const FUNCTIONS: Record<Exclude<Elementwise, 'select'>, Kernel> = {
  neg: tf.neg,
  abs: tf.abs,
  floor: tf.floor,
  sqrt: tf.sqrt,
  exp: tf.exp,
  expm1: tf.expm1,
  log: tf.log,
  log1p,
  lgamma,
  digamma,
  trigamma,
  detach: (x) => x,
  add: tf.add,
  sub: tf.sub,
  mul: tf.mul,
  div: tf.div,
  pow: (a, b) => choose(tf.equal(a, 1), 1, tf.pow(a, b)),
  // tf.maximum and tf.minimum drop a NaN on some kernels.
  max: (a, b) => tf.where(tf.logicalOr(tf.less(a, b), tf.isNaN(b)), b, a),
  min: (a, b) => tf.where(tf.logicalOr(tf.less(b, a), tf.isNaN(b)), b, a),
  logMultiset,
  lt: (a, b) => asNumber(tf.less(a, b)),
  le: (a, b) => asNumber(tf.lessEqual(a, b)),
  eq: (a, b) => asNumber(tf.equal(a, b)),
  not: (x) => asNumber(tf.equal(x, 0)),
  and: (a, b) => asNumber(tf.logicalAnd(isTrue(a), isTrue(b))),
  or: (a, b) => asNumber(tf.logicalOr(isTrue(a), isTrue(b))),
};

/** The WebAssembly kernels of the other functions broadcast twenty times slower than they compute. */
const BROADCASTS_WELL: ReadonlySet<Elementwise> = new Set(['add', 'sub', 'mul', 'div'] as const);

export function mapKernel({ fn, inputs, axes }: NodeOf<'map'>): Kernel {
  const operands = inputs.map((input) => input.axes);
  if (fn !== 'select') {
    return (BROADCASTS_WELL.has(fn) ? onBroadcastOperands : onFullOperands)(FUNCTIONS[fn], operands, axes);
  }
  // A condition that is 0 or 1 is cast, which is quicker than comparing; others are made so before they spread.
  const [condition] = inputs;
  const select = onFullOperands((bit, yes, no) => tf.where(tf.cast(bit, 'bool'), yes, no), operands, axes);
  if (condition.op === 'map' && isPredicate(condition.fn)) return select;
  return (any, yes, no) => select(asNumber(isTrue(any)), yes, no);
}
