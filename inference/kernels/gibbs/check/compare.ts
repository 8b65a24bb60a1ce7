// A conditional and the joint density, compiled side by side in float64.
import type { Support } from '../../../../dsl/distributions/distribution.js';
import { inSupport } from '../../../../dsl/distributions/support.js';
import { type Expr, input } from '../../../../dsl/expression.js';
import { type Environment, reader } from '../../../../dsl/model/draw.js';
import type { Model } from '../../../../dsl/model/model.js';
import type { VariableOf } from '../../../../dsl/model/variable.js';
import type { Random } from '../../../../dsl/random/random.js';
import { termsTouching } from '../../../conditional/touched.js';
import type { FullConditional } from '../conditional.js';
import { roundingError, totalOf } from './rounding.js';

/** Both log densities at one value of the variables. */
export interface Reading {
  readonly joint: number;
  readonly conditional: number;
  /** Whether the value is in the supports that the model declares, and in that of the conditional. */
  readonly declared: boolean;
  readonly offered: boolean;
  /** The sum of the sizes of all terms. */
  readonly magnitude: number;
  /** Slow. */
  roundingError(): number;
}

export interface Comparison {
  /** `draw` takes the place of the variables in `point`. */
  read(point: Environment, draw: Float64Array): Reading;
  dispose(): void;
}

/** Whether a bound itself belongs to a continuous support makes no difference to a distribution. */
const within = (support: Support, value: Expr): Expr =>
  inSupport(support.kind === 'real' ? { ...support, open: false } : support, value).min();

export function comparison(
  model: Model,
  variables: readonly VariableOf<'sampled'>[],
  { distribution, axes, targets }: FullConditional,
  random: Random,
): Comparison {
  // The other terms of the joint density are constant, and would only add rounding error.
  const terms = termsTouching(model, variables, []).map(({ logDensity }) => logDensity);
  const drawn = input('#draw', axes);
  const conditional = distribution.logDensityInside(drawn);
  const program = reader<string>({
    ...Object.fromEntries(terms.entries()),
    conditional,
    offered: within(distribution.support, drawn),
    declared: variables
      .map(({ distribution: { support }, value }) => within(support, value))
      .reduce((a, b) => a.and(b)),
  });
  return {
    read(point, draw) {
      const values: Record<string, Float64Array> = { ...point, '#draw': draw };
      for (const { name, places } of targets) values[name] = point[name].map((_, i) => draw[places[i]]);
      program.run(values);
      const joint = totalOf(terms.map((_, t) => program.output(`${t}`)));
      const own = totalOf([program.output('conditional')]);
      let error: number | undefined;
      return {
        joint: joint.sum,
        conditional: own.sum,
        declared: program.output('declared')[0] !== 0,
        offered: program.output('offered')[0] !== 0,
        magnitude: joint.magnitude + own.magnitude,
        roundingError: () =>
          (error ??= roundingError(terms, values, random) + roundingError([conditional], values, random)),
      };
    },
    dispose: program.dispose,
  };
}
