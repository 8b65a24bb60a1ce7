// How a model lays out its urns: a variable of labels, and variables that hold the atoms.
import { familyOf } from '../../../dsl/distributions/family.js';
import type { PolyaUrnOptions } from '../../../dsl/distributions/families/polya-urn.js';
import { ModelError } from '../../../dsl/errors.js';
import { type Expr, positions } from '../../../dsl/expression.js';
import {
  type Axis,
  coversAxes,
  describeAxes,
  offsetsInto,
  sizeOf,
  withoutAxes,
} from '../../../dsl/graph/axis.js';
import type { Model } from '../../../dsl/model/model.js';
import type { VariableOf } from '../../../dsl/model/variable.js';
import { unknowns } from '../../conditional/block.js';

/** Plain data. Atoms are numbered urn by urn. */
export interface Urns {
  readonly labels: string;
  readonly count: number;
  /** Per urn. */
  readonly draws: number;
  readonly atoms: number;
  /** Where each draw's label is in its variable, urn by urn. */
  readonly places: Int32Array;
}

export interface Layout {
  readonly urns: Urns;
  readonly labels: VariableOf<'sampled'>;
  /** The axes that list the urns. */
  readonly batch: readonly Axis[];
  readonly holders: readonly VariableOf<'sampled'>[];
  /** Whether any label names an atom. */
  readonly used: Expr;
  /** The atom that each element of a value on these axes belongs to. */
  atomsOf(axes: readonly Axis[]): Int32Array;
}

export function layoutOf(kernel: string, model: Model, [name, ...others]: readonly string[]): Layout {
  const [labels] = unknowns(model, [name]);
  const recipe = familyOf(labels.distribution)?.recipe;
  if (recipe?.[0] !== 'PolyaUrn' || others.length === 0) {
    throw new ModelError(
      `${kernel} needs a variable whose prior is PolyaUrn, and then those that hold its atoms, as in ${kernel}('label', 'mean').`,
    );
  }
  const { over, atoms } = recipe[2] as PolyaUrnOptions;
  const batch = withoutAxes(labels.axes, [over]);
  const holders = unknowns(model, others);
  for (const { name: holder, axes, distribution } of holders) {
    if (coversAxes(withoutAxes(axes, distribution.eventAxes), [...batch, atoms])) continue;
    throw new ModelError(
      `${kernel}: '${holder}' must hold independent atoms for each urn, on ${describeAxes([...batch, atoms])}, but it is on ${describeAxes(axes)}. Declare it there, or give it another step.`,
    );
  }
  const places = offsetsInto(labels.axes, [...batch, over]);
  return {
    urns: { labels: name, count: sizeOf(batch), draws: over.size, atoms: atoms.size, places },
    labels,
    batch,
    holders,
    used: labels.value.eq(positions(atoms)).max(over),
    atomsOf: (axes) => offsetsInto([...batch, atoms], axes),
  };
}

/** Fills `counts` with the number of draws that each atom has. */
export function countDraws({ draws, atoms, places }: Urns, labels: Float64Array, counts: Int32Array): void {
  counts.fill(0);
  for (let i = 0; i < places.length; i++) counts[Math.floor(i / draws) * atoms + labels[places[i]]]++;
}

/** For each urn, its turn within its group; and the number of turns. Urns of one group cannot move at once. */
export function turnsOf(groupOfUrn: ArrayLike<number>): { turnOf: Int32Array; turns: number } {
  const taken = new Map<number, number>();
  const turnOf = Int32Array.from(groupOfUrn, (group) =>
    taken.set(group, (taken.get(group) ?? -1) + 1).get(group)!,
  );
  return { turnOf, turns: turnOf.reduce((most, turn) => Math.max(most, turn), 0) + 1 };
}
