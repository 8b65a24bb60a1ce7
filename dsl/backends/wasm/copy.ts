import type { Axis } from '../../graph/axis.js';
import type { View } from './heap.js';
import type { Code } from './instructions.js';
import { createNest, load, type Site, store } from './nest.js';

/** Writes `compute` of the values in the sources to each element of a view. */
export function fill(
  to: View,
  axes: readonly Axis[],
  sources: readonly View[],
  compute: (...values: Code[]) => Code,
  site: Site,
): Code {
  const nest = createNest(
    axes.toSorted((a, b) => to.strides.get(b.name)! - to.strides.get(a.name)!),
    site,
  );
  for (const pass of nest.passes) {
    const kept = nest.keep(
      nest.innermost,
      pass,
      compute(...sources.map((view) => load(nest.locate(view, pass)))),
    );
    nest.emit(nest.innermost, pass, store(nest.locate(to, pass), kept.code));
  }
  return nest.finish();
}

/** Copies a view, or a number, into another view. */
export const copy = (from: View | number, to: View, axes: readonly Axis[], site: Site): Code =>
  typeof from === 'number'
    ? fill(to, axes, [], () => site.heap.literal(from), site)
    : fill(to, axes, [from], (value) => value, site);
