// A mixture of two normals with ordered means, with each point's component summed out.
import { Beta, HalfNormal, logSumExp, model, Normal, Ordered, stack } from 'varve';

export default model((m, data: { N: number; y: number[] }) => {
  const [point, component] = [m.axis('point', data.N), m.axis('component', 2)];
  const y = m.data('y', [point], data.y);
  const mu = m.sample('mu', Ordered(Normal(0, 2), { over: component }));
  const sigma = m.sample('sigma', HalfNormal(2), [component]);
  const theta = m.sample('theta', Beta(5, 5));

  const weight = stack(component, [theta, theta.neg().add(1)]);
  m.factor('likelihood', logSumExp(weight.log().add(Normal(mu, sigma).logDensity(y)), component));
});
