// Values of the variables at which their conditional is compared with the joint density.
import type { Support } from '../../../../dsl/distributions/distribution.js';
import { type Expr, expr } from '../../../../dsl/expression.js';
import { type Axis, offsetsInto, withoutAxes } from '../../../../dsl/graph/axis.js';
import { type Environment, reader } from '../../../../dsl/model/draw.js';
import type { Random } from '../../../../dsl/random/random.js';
import type { FullConditional } from '../conditional.js';

export const isDiscrete = ({ kind }: Support): boolean => kind === 'integer' || kind === 'finite';

/** How many elements, and how many listed values, are tried one by one. */
const FEW = 4;
const MOST_LISTED = 32;

function withElement(values: Float64Array, i: number, value: number): Float64Array {
  const changed = values.slice();
  changed[i] = value;
  return changed;
}

function some<Item>(items: readonly Item[], most: number, random: Random): readonly Item[] {
  return items.length <= most
    ? items
    : Array.from({ length: most }, () => items[random.integer(items.length)]);
}

/** A simplex admits sums a little off 1, where two forms of one density differ. So probes are put exactly on it. */
export function normalised(values: Float64Array, axes: readonly Axis[], support: Support): Float64Array {
  if (support.kind !== 'simplex') return values;
  const groups = offsetsInto(withoutAxes(axes, [support.over]), axes);
  const sums = new Float64Array(values.length / support.over.size);
  values.forEach((value, i) => (sums[groups[i]] += value));
  return values.map((value, i) => value / sums[groups[i]]);
}

export interface Prober {
  /** From two draws of the conditional at a point. The values need not be in any support. */
  probes(point: Environment, first: Float64Array, second: Float64Array, random: Random): Float64Array[];
  dispose(): void;
}

/** `declared` is the support that the model gives the variables. */
export function prober({ distribution: { support }, axes }: FullConditional, declared: Support): Prober {
  const boundsOf = (each: Support): Expr[] => [
    expr(('lower' in each ? each.lower : undefined) ?? -Infinity).broadcast(axes),
    expr(('upper' in each ? each.upper : undefined) ?? Infinity).broadcast(axes),
  ];
  const bounds = reader(Object.fromEntries([...boundsOf(support), ...boundsOf(declared)].entries()));
  const listed = [support, declared].flatMap((each) => (each.kind === 'finite' ? each.values : []));
  const discrete = isDiscrete(declared);

  /** Either side of the bounds on which the conditional and the declaration differ. Draws seldom go there. */
  function atBounds(point: Environment, base: Float64Array, random: Random): Float64Array[] {
    bounds.run(point);
    return [0, 1].flatMap((side) => {
      const [own, model] = [bounds.output(`${side}`), bounds.output(`${side + 2}`)];
      const differing = [...own.keys()].filter((i) => own[i] !== model[i]);
      return some(differing, FEW, random).flatMap((i) =>
        [own[i], model[i]].filter(Number.isFinite).flatMap((bound) => {
          const gap = 1e-6 * (Math.abs(bound) + Math.abs(base[i] - bound));
          return (discrete ? [-1, 0, 1] : [-gap, gap]).map((step) => withElement(base, i, bound + step));
        }),
      );
    });
  }

  function oneByOne(first: Float64Array, second: Float64Array, random: Random): Float64Array[] {
    return some([...first.keys()], FEW, random).flatMap((i) => {
      const others = discrete
        ? [first[i] - 1, first[i] + 1, ...some(listed, MOST_LISTED, random)]
        : [second[i]];
      return others.map((value) => withElement(first, i, value));
    });
  }

  return {
    probes(point, first, second, random) {
      const along = (t: number): Float64Array => first.map((value, i) => value + t * (second[i] - value));
      const scaled = (by: number): Float64Array => first.map((value) => value * by);
      const far = discrete ? [] : [along(0.5), along(-8), along(8), scaled(0.5), scaled(2)];
      return [second, ...far, ...oneByOne(first, second, random), ...atBounds(point, first, random)];
    },
    dispose: bounds.dispose,
  };
}
