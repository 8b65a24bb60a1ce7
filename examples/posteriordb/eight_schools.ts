// The effects of coaching in eight schools (Rubin 1981): a normal hierarchy, non-centred.
import { HalfCauchy, model, Normal } from 'varve';

export default model((m, data: { J: number; y: number[]; sigma: number[] }) => {
  const school = m.axis('school', data.J);
  const mu = m.sample('mu', Normal(0, 5));
  const tau = m.sample('tau', HalfCauchy(5));
  const z = m.sample('z', Normal(0, 1), [school]);
  const theta = m.derive('theta', mu.add(tau.mul(z)));
  m.observe('y', Normal(theta, m.data('sigma', [school], data.sigma)), data.y);
});
