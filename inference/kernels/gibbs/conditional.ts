import type { Distribution } from '../../../dsl/distributions/distribution.js';
import { type Axis, offsetsInto } from '../../../dsl/graph/axis.js';
import type { VariableOf } from '../../../dsl/model/variable.js';

/** The distribution of some variables given all others. Plain data, which can be sent to a worker. */
export interface FullConditional {
  /** Its parameters are expressions of the other variables. */
  readonly distribution: Distribution;
  /** The axes of one draw. */
  readonly axes: readonly Axis[];
  /** Where in a draw each element of each variable lies. */
  readonly targets: readonly { readonly name: string; readonly places: Int32Array }[];
  /** No move reads the variables, so they are drawn only at the iterations that are kept. */
  readonly onlyKept?: boolean;
}

export const ofVariable = (
  { name, axes }: VariableOf<'sampled'>,
  distribution: Distribution,
): FullConditional => ({
  distribution,
  axes,
  targets: [{ name, places: offsetsInto(axes, axes) }],
});
