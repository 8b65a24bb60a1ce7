// Poisson counts whose log rate is a Gaussian process, non-centred.
import { cholesky, Gamma, HalfNormal, model, Normal, Poisson, positions } from 'varve';

export default model((m, data: { N: number; x: number[]; k: number[] }) => {
  const [row, column] = [m.axis('point', data.N), m.axis('other', data.N)];
  const x = m.data('x', [row], data.x);
  const rho = m.sample('rho', Gamma({ shape: 25, rate: 4 }));
  const alpha = m.sample('alpha', HalfNormal(2));
  const z = m.sample('z', Normal(0, 1), [column]);

  const correlation = x.sub(x.rename(row, column)).div(rho).square().div(-2).exp();
  const jitter = positions(row).eq(positions(column)).mul(1e-10);
  const covariance = alpha.square().mul(correlation).add(jitter);
  const f = m.derive('f', cholesky(covariance, { row, column }).mul(z).sum(column));
  m.observe('k', Poisson(f.exp()), data.k);
});
