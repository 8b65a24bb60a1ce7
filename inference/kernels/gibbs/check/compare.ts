// A conditional and the joint density, compiled side by side in float64.
import { compile } from '../../../../dsl/compile/program.js';
import type { Support } from '../../../../dsl/distributions/distribution.js';
import { inSupport } from '../../../../dsl/distributions/support.js';
import { type Expr, input } from '../../../../dsl/expression.js';
import type { Environment } from '../../../../dsl/model/draw.js';
import type { Model } from '../../../../dsl/model/model.js';
import { ofKind, type VariableOf } from '../../../../dsl/model/variable.js';
import type { Random } from '../../../../dsl/random/random.js';
import { movingParts, termsTouching } from '../../../conditional/touched.js';
import type { FullConditional } from '../conditional.js';
import { relativeError, roundingError, totalOf } from './rounding.js';

/** Both log densities at one value of the variables, each apart from a constant. */
export interface Reading {
  readonly joint: number;
  readonly conditional: number;
  /** Whether the value is in the supports that the model declares, and in that of the conditional. */
  readonly declared: boolean;
  readonly offered: boolean;
  /** The rounding error that the size of the terms explains, and, far slower, that of all their operations. */
  readonly plainError: number;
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
  // The other terms of the joint density are constant, and so is the conditional's normaliser.
  const terms = termsTouching(model, variables, []).map(({ logDensity }) => logDensity);
  const drawn = input('#draw', axes);
  const parts = movingParts([distribution.logDensityInside(drawn)], [drawn]);
  const outputs: Record<string, Expr> = {
    ...Object.fromEntries([...terms, ...parts].entries()),
    offered: within(distribution.support, drawn),
    declared: variables
      .map(({ distribution: { support }, value }) => within(support, value))
      .reduce((a, b) => a.and(b)),
  };
  const others = ofKind(model.variables, 'sampled').filter((each) => !variables.includes(each));
  const program = compile(outputs, { stages: [others.map(({ value }) => value)] });
  const arrays = [...terms, ...parts].map((_, t) => program.output(`${t}`));
  const relative = relativeError([...terms, ...parts]);
  let last: Environment | undefined;
  return {
    read(point, draw) {
      const moved: Record<string, Float64Array> = { '#draw': draw };
      for (const { name, places } of targets) {
        const own = (moved[name] = new Float64Array(places.length));
        for (let i = 0; i < own.length; i++) own[i] = draw[places[i]];
      }
      const values = { ...point, ...moved };
      const changed = [...Object.keys(moved), ...(point === last ? [] : others.map(({ name }) => name))];
      for (const name of changed) program.input(name).set(values[name]);
      program.run(point === last ? 1 : 0);
      last = point;
      const [joint, own] = [totalOf(arrays.slice(0, terms.length)), totalOf(arrays.slice(terms.length))];
      let error: number | undefined;
      return {
        joint: joint.sum,
        conditional: own.sum,
        declared: program.output('declared')[0] !== 0,
        offered: program.output('offered')[0] !== 0,
        plainError: relative * (joint.magnitude + own.magnitude),
        roundingError: () =>
          (error ??= roundingError(terms, values, random) + roundingError(parts, values, random)),
      };
    },
    dispose: program.dispose,
  };
}
