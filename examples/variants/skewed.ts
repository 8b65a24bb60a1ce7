// Bummer with a response that falls more slowly on one side of the optimum than on the other.
import { bummer, logistic, Normal, variant } from 'varve';

export default variant(bummer, {
  name: 'skewed',
  add: { skew: { prior: Normal(0, 1), on: ['taxon'] } },
  replace: {
    response: ({ response, x, optimum, tolerance, skew }) =>
      response.mul(2).mul(logistic(x.sub(optimum).div(tolerance).mul(skew))),
  },
});
