// A linear regression whose coefficients are correlated, and known far better than its noise.
import { HalfNormal, model, Normal } from 'varve';

export default model((m, data: { N: number; D: number; X: number[][]; y: number[] }) => {
  const [row, predictor] = [m.axis('row', data.N), m.axis('predictor', data.D)];
  const X = m.data('X', [row, predictor], data.X);
  const beta = m.sample('beta', Normal(0, 10), [predictor]);
  const sigma = m.sample('sigma', HalfNormal(10));
  m.observe('y', Normal(X.mul(beta).sum(predictor), sigma), data.y);
});
