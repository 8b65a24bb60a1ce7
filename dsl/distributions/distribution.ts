import type { Expr, Operand } from '../expression.js';
import type { Axis } from '../graph/axis.js';
import type { Tensor } from '../graph/tensor.js';
import type { Random } from '../random/random.js';

/** The values that a distribution can take. Samplers derive their transforms and Jacobians from it. */
export type Support =
  /** Real numbers between the bounds that are given, which may depend on other variables. `open` excludes them. */
  | { kind: 'real'; lower?: Operand; upper?: Operand; open?: boolean }
  /** Whole numbers between the bounds, both included. With `fractions`, the density also holds between them. */
  | { kind: 'integer'; lower?: Operand; upper?: Operand; fractions?: boolean }
  /** One of the listed numbers. */
  | { kind: 'finite'; values: readonly number[] }
  /** Non-negative numbers that sum to 1 along an axis. */
  | { kind: 'simplex'; over: Axis }
  /** Numbers that increase along an axis. */
  | { kind: 'ordered'; over: Axis; lower?: Operand }
  /** Non-negative counts along an axis, which need not be whole; `total` is their sum, when it is fixed. */
  | { kind: 'counts'; over: Axis; total?: Operand }
  /** Exactly 0 with some probability, else a positive number up to `upper`. No sampler moves such a variable. */
  | { kind: 'hurdle'; upper?: Operand };

/** The values that a parameter may take. */
export type Domain = 'real' | 'positive' | 'nonnegative' | 'probability' | 'count' | 'extended';

export interface Distribution {
  /** The family, as it prints and as conjugacy rules know it: `Normal`. */
  readonly name: string;
  /** The parameters in the family's one canonical form (a gamma has `shape` and `rate`, however it was written). */
  readonly parameters: Readonly<Record<string, Expr>>;
  /** @internal */
  readonly domains: Readonly<Record<string, Domain>>;
  /** The axes that a value must have: those of the parameters that it does not consume, and `eventAxes`. */
  readonly axes: readonly Axis[];
  /** The axes that one draw spans. The log density is summed along them. */
  readonly eventAxes: readonly Axis[];
  readonly support: Support;
  /** The normalised log density or mass of each draw in `x`; −∞ outside the support. */
  logDensity(x: Operand): Expr;
  /** The same without the test of the support, for values that are known to lie in it. */
  logDensityInside(x: Expr): Expr;
  /**
   * The density or mass of values in the support, as a product of factors where the family has such a form.
   * @internal
   */
  densityInside(x: Expr): Expr;
  /**
   * The same family with other parameters, in canonical form.
   * @internal
   */
  withParameters(parameters: Readonly<Record<string, Expr>>): Distribution;
  /** @internal */
  readonly hasGenerator: boolean;
  /**
   * Prepares independent draws on `axes`, or throws a ModelError when there is no generator. The returned
   * function reads the parameters' arrays afresh at each call and fills `out`, row-major. A draw whose
   * parameters are outside their domains is NaN.
   * @internal
   */
  generator(
    axes: readonly Axis[],
    parameters: Readonly<Record<string, Tensor>>,
  ): (random: Random, out: Float64Array) => void;
}
