// The meaning of every operation, written for plainness and not for speed.
import { clampIndex, offsetsInto, sizeOf, stridesAlong, unionAxes, withoutAxes } from '../../graph/axis.js';
import { ELEMENTWISE } from '../../graph/elementwise.js';
import type { Node, NodeOf } from '../../graph/node.js';
import { layOut, type Tensor } from '../../graph/tensor.js';
import { topologicalOrder } from '../../graph/traverse.js';

/** A scan's value is the list of its results; every other node's is one array. */
export type Value = Float64Array | Float64Array[];

/** One node's value from those of its operands. */
export function interpretNode(node: Node, operands: readonly Value[]): Value {
  if (node.op === 'result') return (operands[0] as Float64Array[])[node.index];
  const tensors = node.inputs.map(({ axes }, i) => ({ axes, values: operands[i] as Float64Array }));
  const [first, second] = tensors;
  switch (node.op) {
    case 'constant':
      return node.values;
    case 'input':
      throw new Error(`No value for input '${node.name}'.`);
    case 'label':
    case 'rename':
      return first.values;
    case 'broadcast':
      return layOut(first, node.axes);
    case 'map': {
      const fn: (a: number, b: number, c: number) => number = ELEMENTWISE[node.fn];
      // A number is read at position 0 throughout, and not copied for every element.
      const [a, b = a, c = a] = tensors.map((each) =>
        each.axes.length > 0 ? layOut(each, node.axes) : each.values,
      );
      const [stepA, stepB, stepC] = [a, b, c].map(({ length }) => Number(length > 1));
      const out = new Float64Array(sizeOf(node.axes));
      for (let i = 0; i < out.length; i++) out[i] = fn(a[i * stepA], b[i * stepB], c[i * stepC]);
      return out;
    }
    case 'reduce': {
      const out = new Float64Array(sizeOf(node.axes)).fill(node.fn === 'sum' ? 0 : -Infinity);
      const combine = node.fn === 'sum' ? ELEMENTWISE.add : ELEMENTWISE.max;
      const to = offsetsInto(node.axes, first.axes);
      for (let i = 0; i < to.length; i++) out[to[i]] = combine(out[to[i]], first.values[i]);
      return out;
    }
    case 'take': {
      const rest = withoutAxes(first.axes, [node.axis]);
      const source = layOut(first, [node.axis, ...rest]);
      const [within, stride] = [offsetsInto(rest, node.axes), sizeOf(rest)];
      return layOut(second, node.axes).map(
        (index, i) => source[clampIndex(index, node.axis) * stride + within[i]],
      );
    }
    case 'scatter': {
      const space = unionAxes(first.axes, second.axes);
      const rest = withoutAxes(space, node.over);
      const [within, stride] = [offsetsInto(rest, space), sizeOf(rest)];
      const [values, out] = [layOut(first, space), new Float64Array(sizeOf(node.axes))];
      layOut(second, space).forEach(
        (index, i) => (out[clampIndex(index, node.axis) * stride + within[i]] += values[i]),
      );
      return layOut({ axes: [node.axis, ...rest], values: out }, node.axes);
    }
    case 'join': {
      const rest = withoutAxes(node.axes, [node.axis]);
      const out = new Float64Array(sizeOf(node.axes));
      out.set(tensors.flatMap((each, i) => [...layOut(each, [node.parts[i], ...rest])]));
      return layOut({ axes: [node.axis, ...rest], values: out }, node.axes);
    }
    case 'cholesky':
      return cholesky(node, first);
    case 'solve':
      return solve(node, first, second);
    case 'scan':
      return scan(node, tensors);
  }
}

/** The values of the roots, given those of the inputs. */
export function interpret(roots: readonly Node[], given: ReadonlyMap<Node, Float64Array>): Float64Array[] {
  const values = new Map<Node, Value>(given);
  for (const node of topologicalOrder(roots)) {
    if (!given.has(node))
      values.set(
        node,
        interpretNode(
          node,
          node.inputs.map((input) => values.get(input)!),
        ),
      );
  }
  return roots.map((root) => values.get(root) as Float64Array);
}

function cholesky({ row, column, axes }: NodeOf<'cholesky'>, matrix: Tensor): Float64Array {
  const layout = [...withoutAxes(axes, [row, column]), row, column];
  const [a, n] = [layOut(matrix, layout), row.size];
  const l = new Float64Array(a.length);
  for (let base = 0; base < a.length; base += n * n) {
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = a[base + i * n + j];
        for (let k = 0; k < j; k++) rest -= l[base + i * n + k] * l[base + j * n + k];
        l[base + i * n + j] = j < i ? rest / l[base + j * n + j] : rest > 0 ? Math.sqrt(rest) : NaN;
      }
    }
  }
  return layOut({ axes: layout, values: l }, axes);
}

function solve({ row, column, transpose, axes }: NodeOf<'solve'>, lower: Tensor, b: Tensor): Float64Array {
  const batch = withoutAxes(axes, [row]);
  const [down, across] = stridesAlong(lower.axes, transpose ? [column, row] : [row, column]);
  const [x, n] = [layOut(b, [...batch, row]).slice(), row.size];
  offsetsInto(lower.axes, batch).forEach((base, system) => {
    const entry = (i: number, j: number): number => lower.values[base + i * down + j * across];
    const own = x.subarray(system * n, (system + 1) * n);
    for (let step = 0; step < n; step++) {
      const i = transpose ? n - 1 - step : step;
      for (let j = transpose ? i + 1 : 0; j < (transpose ? n : i); j++) own[i] -= entry(i, j) * own[j];
      own[i] /= entry(i, i);
    }
  });
  return layOut({ axes: [...batch, row], values: x }, axes);
}

function scan({ axis, reverse, step }: NodeOf<'scan'>, operands: readonly Tensor[]): Float64Array[] {
  const layouts = step.slots.map((slot) => [axis, ...slot.axes]);
  const series = operands.map((operand, i) =>
    i < step.results.length || !operand.axes.some(({ name }) => name === axis.name)
      ? undefined
      : layOut(operand, layouts[i]),
  );
  const current = operands.map((operand, i) => series[i] ?? layOut(operand, step.slots[i].axes));
  const history = step.results.map((_, i) => new Float64Array(sizeOf(layouts[i])));
  for (let done = 0; done < axis.size; done++) {
    const t = reverse ? axis.size - 1 - done : done;
    series.forEach((values, i) => {
      const size = sizeOf(step.slots[i].axes);
      if (values) current[i] = values.subarray(t * size, (t + 1) * size);
    });
    interpret(step.results, new Map(step.slots.map((slot, i) => [slot, current[i]]))).forEach((values, i) => {
      current[i] = values;
      history[i].set(values, t * values.length);
    });
  }
  return history.map((values, i) => layOut({ axes: layouts[i], values }, unionAxes(layouts[i])));
}
