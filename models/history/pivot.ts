// Coordinates of the inverse Gaussian variances in which η and φ move freely.
import { type Expr, select } from '../../dsl/index.js';
import { interweave, type Step } from '../../inference/index.js';

type Variables = Readonly<Record<string, Expr>>;

/** √(φΔ) (√x − 1/√x), with x = v / ηΔ. Its square is χ² whatever η and φ are. */
function toPivot(variance: Expr, { eta, phi, duration }: Variables): Expr {
  const ratio = variance.div(eta.mul(duration));
  return ratio.sub(1).mul(phi.mul(duration).div(ratio).sqrt());
}

function fromPivot(pivot: Expr, { eta, phi, duration }: Variables): Expr {
  const half = pivot.div(phi.mul(duration).sqrt().mul(2));
  const ratio = half.abs().add(half.square().add(1).sqrt()).square();
  return select(pivot.lt(0), ratio.reciprocal(), ratio).mul(eta.mul(duration));
}

/** Takes a step of η or φ with the variances in tow. The model must have `eta`, `phi` and Δ as `duration`. */
export const withVariancesInTow = (step: Step, hold: string): Step =>
  interweave(step, { hold, to: toPivot, from: fromPivot });
