// The recurrence that takes a small argument of the gamma functions up to where their series hold.
import { type Expr, select } from '../expression.js';
import { polynomial } from '../functions.js';

/** The asymptotic series are within 2e-15 from here up. */
export const CLIMB = 8;

/** An argument raised by CLIMB where `low` holds, with what the recurrence leaves behind. */
interface Climbed {
  z: Expr;
  /** x (x + 1) … (x + 7), or 1. */
  product: Expr;
  /** 1/x + 1/(x + 1) + … + 1/(x + 7), or 0. */
  harmonic: Expr;
}

export function climb(x: Expr, low: Expr = x.lt(CLIMB)): Climbed {
  // Pairing x + i with x + 7 − i gives u, u + 6, u + 10 and u + 12.
  const u = x.mul(x.add(7));
  const product = u.mul(u.add(28).mul(u).add(252).mul(u).add(720));
  const slope = polynomial([720, 504, 84, 4], u).mul(x.add(x).add(7));
  return {
    z: x.add(select(low, CLIMB, 0)),
    product: select(low, product, 1),
    harmonic: select(low, slope.div(product), 0),
  };
}
