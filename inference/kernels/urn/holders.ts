// The variables that hold an urn's atoms, as its steps see them.
import { defaultBackend } from '../../../dsl/backends/index.js';
import { ModelError } from '../../../dsl/errors.js';
import { commonAxes, sizeOf } from '../../../dsl/graph/axis.js';
import { type Environment, reader } from '../../../dsl/model/draw.js';
import { createRandom } from '../../../dsl/random/random.js';
import type { Block } from '../../conditional/block.js';
import { type Holder, unusedAtoms } from './labels.js';
import type { Layout } from './layout.js';

export const copyOf = (values: Environment): Environment =>
  Object.fromEntries(Object.entries(values).map(([name, each]) => [name, each.slice()]));

/** Groups no smaller than an urn. */
export const byUrn = (block: Block, { batch }: Layout): Block => ({
  ...block,
  independent: commonAxes(block.independent, batch),
});

export function holdersOf(kernel: string, { holders, atomsOf }: Layout): Holder[] {
  return holders.map(({ name, axes, distribution }) => {
    if (distribution.hasGenerator) return { name, axes, distribution, atoms: atomsOf(axes) };
    throw new ModelError(
      `${kernel} draws atoms from the prior of '${name}', but ${distribution.name} has no generator. Give it a proper prior.`,
    );
  });
}

/** For each free coordinate of a block: its atom, or −1 if its variable holds none. */
export const atomsIn = ({ members }: Block, { holders, atomsOf }: Layout): Int32Array =>
  Int32Array.from(
    members.flatMap(({ name, free }) =>
      holders.some((holder) => holder.name === name)
        ? [...atomsOf(free.axes)]
        : Array<number>(sizeOf(free.axes)).fill(-1),
    ),
  );

/** For each atom, where its coordinates are among those. */
export function coordinatesOf(atoms: Int32Array): Int32Array[] {
  const found: number[][] = [];
  atoms.forEach((atom, i) => atom >= 0 && (found[atom] ??= []).push(i));
  return found.map((each) => Int32Array.from(each));
}

const PRIOR_DRAWS = 41;

/** For each free coordinate of a block: its median and half its interquartile range under the prior, if it is an atom's. */
export interface Bulk {
  readonly centres: Float64Array;
  readonly spreads: Float64Array;
}

export function bulkOf(kernel: string, block: Block, layout: Layout, start: Environment): Bulk {
  const urns = { ...layout.urns, places: new Int32Array(0) };
  const source = unusedAtoms({ urns, holders: holdersOf(kernel, layout) }, defaultBackend);
  const [values, random] = [copyOf(start), createRandom(0, 'spreads')];
  const release = reader(Object.fromEntries(block.members.map(({ name, released }) => [name, released])));
  const drawn = block.members.map((): number[][] => []);
  for (let draw = 0; draw < PRIOR_DRAWS; draw++) {
    source.redraw(values, random);
    release.run(values);
    block.members.forEach(({ name }, m) =>
      release.output(name).forEach((value, i) => (drawn[m][i] ??= []).push(value)),
    );
  }
  const sorted = drawn.flat().map((each) => each.sort((a, b) => a - b));
  return {
    centres: Float64Array.from(sorted, (each) => each[PRIOR_DRAWS >> 1]),
    spreads: Float64Array.from(sorted, (each) => (each[(3 * PRIOR_DRAWS) >> 2] - each[PRIOR_DRAWS >> 2]) / 2),
  };
}
