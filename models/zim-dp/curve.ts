// A formula for the shape of a response's components, in place of the normal density.
import {
  type Expr,
  InputError,
  InverseGamma,
  logDensityOf,
  model,
  Normal,
  parseFormula,
  replaceValue,
} from '../../dsl/index.js';
import type { TrainingSet } from '../calibration.js';
import type { ZimOptions } from './options.js';
import { pose, type Problem, type Variable } from './problem.js';

/** One component alone. Its priors only say where a formula is tried before the run. */
const component = model((m, { mean, sd }: Variable) => {
  const x = m.sample('x', Normal(mean, 3 * sd));
  const optimum = m.sample('optimum', Normal(mean, sd));
  const tolerance = m.sample('tolerance', InverseGamma({ shape: 4, scale: 3 * sd }));
  const peak = m.define('peak', tolerance.mul(Math.sqrt(2 * Math.PI)).reciprocal());
  const bell = peak.mul(x.sub(optimum).div(tolerance).square().mul(-0.5).exp());
  m.factor('curve', m.define('response', bell, { nonnegative: true }));
});

/** The problem, with the option `response` as its `curve`. */
export async function poseWithCurve(sets: readonly TrainingSet[], options: ZimOptions): Promise<Problem> {
  const problem = pose(sets, options);
  if (options.response === undefined) return problem;
  if (sets.length > 1) {
    throw new InputError(
      'The option response of zim-dp is for one variable. Leave it out, or give one variable.',
    );
  }
  const changed = replaceValue(component(problem.variables[0]), {
    response: await parseFormula(options.response),
  });
  return { ...problem, curve: (at): Expr => logDensityOf(changed, 'curve', at) };
}
