// An autoregression of order K, given its first K values.
import { HalfCauchy, model, Normal, positions } from 'varve';

export default model((m, data: { K: number; T: number; y: number[] }) => {
  const [time, step, lag] = [m.axis('time', data.T), m.axis('step', data.T - data.K), m.axis('lag', data.K)];
  const y = m.data('y', [time], data.y);
  const now = positions(step).add(data.K);
  const past = y.at(time, now.sub(positions(lag).add(1))); // [step, lag]

  const alpha = m.sample('alpha', Normal(0, 10));
  const beta = m.sample('beta', Normal(0, 10), [lag]);
  const sigma = m.sample('sigma', HalfCauchy(2.5));
  m.observe('next', Normal(alpha.add(beta.mul(past).sum(lag)), sigma), y.at(time, now));
});
