// The joint log density of every combination, one element at a time.
import { ModelError } from '../../dsl/errors.js';
import { type Expr, input, positions, select } from '../../dsl/expression.js';
import { type Axis, elementName, hasAxis, sizeOf, withoutAxes } from '../../dsl/graph/axis.js';
import { sumOnto } from '../../dsl/model/dependence.js';
import type { Term } from '../../dsl/model/terms.js';
import type { ElementProgram, Space } from './space.js';

/** The position of the case that is left out. */
export const leftOut = input('#leftOut');

/** Whether leaving out a case along the axis removes a part of this term. */
export const isEvidenceOn = (over: Axis, { variable, logDensity }: Term): boolean =>
  variable.kind !== 'sampled' && hasAxis(logDensity.axes, over);

export interface Weights {
  /** Computed when first asked for, and kept. */
  of(element: number): Float64Array;
  /** The same sum without one case, for when that case cannot be subtracted. Valid until the next call. */
  without(element: number, over: Axis, position: number): Float64Array;
  dispose(): void;
}

export function createWeights(space: Space): Weights {
  const programs = new Map<string | undefined, ElementProgram<'joint' | 'highest'>>();
  const kept = new Map<number, Float64Array>();

  function compile(over?: Axis): ElementProgram<'joint' | 'highest'> {
    const parts = space.terms.map((term) => {
      // A term of data alone that is on no element is shared among them.
      const share = sizeOf(withoutAxes(space.elements, term.logDensity.axes));
      const placed = space.place(term.logDensity).div(share);
      return over && isEvidenceOn(over, term) ? select(positions(over).eq(leftOut), 0, placed) : placed;
    });
    const joint = sumOnto(parts, space.grid).broadcast(space.grid);
    return space.compile({ joint, highest: joint.max() }, [leftOut]);
  }

  function run(element: number, over?: Axis, position = 0): Float64Array {
    if (!programs.has(over?.name)) programs.set(over?.name, compile(over));
    const program = programs.get(over?.name)!;
    program.select(element);
    program.input('#leftOut')[0] = position;
    program.run();
    const [highest] = program.output('highest');
    if (Number.isFinite(highest)) return program.output('joint');
    const where = space.elements.length > 0 ? ` at ${elementName('element', space.elements, element)}` : '';
    throw new ModelError(
      highest < 0
        ? `The data are impossible under every combination of the grid${where}. Widen the priors, or check the data.`
        : `The log density is ${highest} for some combination of the grid${where}. Check that every value of the priors gives valid parameters.`,
    );
  }

  return {
    of(element) {
      if (!kept.has(element)) kept.set(element, run(element).slice());
      return kept.get(element)!;
    },
    without: run,
    dispose: () => programs.forEach((program) => program.dispose()),
  };
}

/** Expectations under log weights on the grid. Combinations below `prune` times the best are skipped. */
export function averaging(
  logWeights: Expr,
  grid: readonly Axis[],
  prune: number,
): { used: Expr; average(value: Expr): Expr } {
  const weights = logWeights.sub(logWeights.max(...grid)).exp();
  const used = prune > 0 ? weights.ge(prune) : weights.gt(0);
  return {
    used,
    average: (value) =>
      select(used, weights.mul(value), 0)
        .sum(...grid)
        .div(weights.sum(...grid)),
  };
}
