// Sorting, which is most of the cost of a rank diagnostic.

const BITS = 11;
const MASK = (1 << BITS) - 1;

/** Whole numbers in the order of the values, equal only where two agree to single precision. */
function coarseKeys(values: Float64Array): Uint32Array {
  const rounded = new Float32Array(values.length);
  const origin = Number.isFinite(values[0]) ? values[0] : 0;
  for (let i = 0; i < values.length; i++) rounded[i] = values[i] - origin;
  const keys = new Uint32Array(rounded.buffer);
  for (let i = 0; i < keys.length; i++) keys[i] ^= (keys[i] >> 31) | 0x80000000;
  return keys;
}

/** The positions of the values from least to greatest, by a radix sort. No value may be NaN. */
export function orderOf(values: Float64Array): Int32Array {
  const { length } = values;
  const keys = coarseKeys(values);
  const starts = new Int32Array(MASK + 2);
  let [order, next] = [new Int32Array(length), new Int32Array(length)];
  for (let i = 0; i < length; i++) order[i] = i;
  for (let shift = 0; shift < 32; shift += BITS) {
    starts.fill(0);
    for (let i = 0; i < length; i++) starts[((keys[i] >>> shift) & MASK) + 1]++;
    for (let digit = 0; digit < MASK; digit++) starts[digit + 1] += starts[digit];
    for (let i = 0; i < length; i++) next[starts[(keys[order[i]] >>> shift) & MASK]++] = order[i];
    [order, next] = [next, order];
  }
  for (let from = 0, to = 1; from < length; from = to++) {
    let sorted = true;
    for (; to < length && keys[order[to]] === keys[order[from]]; to++) {
      sorted &&= values[order[to - 1]] <= values[order[to]];
    }
    if (!sorted) order.subarray(from, to).sort((a, b) => values[a] - values[b]);
  }
  return order;
}

export function inOrder(values: Float64Array, order: Int32Array): Float64Array {
  const sorted = new Float64Array(order.length);
  for (let i = 0; i < order.length; i++) sorted[i] = values[order[i]];
  return sorted;
}

/** Interpolates between order statistics, as R does by default. */
export function quantileOf(sorted: Float64Array, probability: number): number {
  const position = (sorted.length - 1) * probability;
  const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  const share = position - Math.floor(position);
  return low === high ? low : (1 - share) * low + share * high;
}
