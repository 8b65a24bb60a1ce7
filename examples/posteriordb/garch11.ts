// GARCH(1,1): each variance follows from the last variance and the last shock.
import { Flat, model, Normal, positions, scan, select } from 'varve';

export default model((m, data: { T: number; y: number[]; sigma1: number }) => {
  const time = m.axis('time', data.T);
  const y = m.data('series', [time], data.y);
  const sigma1 = m.data('sigma1', [], data.sigma1);
  const mu = m.sample('mu', Flat());
  const alpha0 = m.sample('alpha0', Flat({ lower: 0 }));
  const alpha1 = m.sample('alpha1', Flat({ lower: 0, upper: 1 }));
  const beta1 = m.sample('beta1', Flat({ lower: 0, upper: alpha1.neg().add(1) }));

  const news = alpha0.add(alpha1.mul(y.shift(time, 1, 0).sub(mu).square()));
  const first = positions(time).eq(0);
  const variance = scan(time, 0, (last) => select(first, sigma1.square(), news.add(beta1.mul(last))));
  m.observe('y', Normal(mu, variance.sqrt()), y);
});
