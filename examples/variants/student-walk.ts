// Student-t steps with 3 degrees of freedom: normal steps whose variances have inverse gamma factors.
import { InverseGamma, timeVariant } from 'varve';

const df = 3;

export default timeVariant('brownian', {
  name: 'student-walk',
  add: { factor: { prior: InverseGamma({ shape: df / 2, scale: df / 2 }), on: ['interval'] } },
  replace: { stepVariance: ({ stepVariance, factor }) => stepVariance.mul(factor) },
});
