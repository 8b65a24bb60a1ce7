// The stored draws, as the inputs of a case's term.
import { hasAxis, offsetsInto, sizeOf, stridesAlong, withoutAxes } from '../../dsl/graph/axis.js';
import { inputsOf } from '../../dsl/graph/traverse.js';
import { ofKind } from '../../dsl/model/variable.js';
import type { Samples } from '../chains/samples.js';
import type { Cases } from './cases.js';
import { type CaseTerm, sliceName } from './term.js';

/** An input's elements at a draw and a case are `values[draw × size + case × stride + offsets[…]]`. */
export interface Source {
  readonly values: Float64Array;
  readonly size: number;
  readonly stride: number;
  readonly offsets: Int32Array;
}

/** `count` evenly spaced draws of each input that the term reads. */
export function storeDraws(
  { over }: Cases,
  term: CaseTerm,
  samples: Samples,
  count: number,
): Map<string, Source> {
  const roots = [term.logDensity, term.logOthers, ...term.free].map(({ node }) => node);
  const read = new Set(inputsOf(roots).map(({ name }) => name));
  const sources = new Map<string, Source>();
  for (const { name, axes } of ofKind(samples.model.variables, 'sampled')) {
    const [all, size] = [samples.get(name).values, sizeOf(axes)];
    const total = all.length / size;
    const values = total === count ? all : new Float64Array(count * size);
    for (let draw = 0; draw < count && values !== all; draw++) {
      const from = Math.floor((draw * total) / count) * size;
      values.set(all.subarray(from, from + size), draw * size);
    }
    if (read.has(name)) sources.set(name, { values, size, stride: 0, offsets: offsetsInto(axes, axes) });
    if (hasAxis(axes, over) && read.has(sliceName(name))) {
      const [stride] = stridesAlong(axes, [over]);
      sources.set(sliceName(name), {
        values,
        size,
        stride,
        offsets: offsetsInto(axes, withoutAxes(axes, [over])),
      });
    }
  }
  return sources;
}

/** Copies one draw's elements to `out`, from `start` and `step` apart. */
export function copyDraw(
  { values, size, stride, offsets }: Source,
  draw: number,
  index: number,
  out: Float64Array,
  start = 0,
  step = 1,
): void {
  const from = draw * size + index * stride;
  if (stride === 0 && step === 1) return out.set(values.subarray(from, from + size), start);
  for (let k = 0; k < offsets.length; k++) out[start + k * step] = values[from + offsets[k]];
}
