// Bummer (Holmström et al. 2015, sections 2.3–2.4): Gaussian responses, Dirichlet-multinomial counts, and the
// core's temperatures sampled jointly with the responses. The data give every prior.
import { DirichletMultinomial, type Expr, Gamma, model, Normal, Uniform } from 'varve';

interface Data {
  N: number;
  M: number;
  J: number;
  x: number[];
  y: number[][];
  y_core: number[][];
  alpha_lower: number;
  alpha_upper: number;
  beta_mean: number[];
  beta_sd: number;
  gamma_shape: number;
  gamma_scale: number;
  x_core_mean: number;
  x_core_sd: number;
}

export default model((m, data: Data) => {
  const site = m.axis('site', data.N);
  const layer = m.axis('layer', data.M);
  const taxon = m.axis('taxon', data.J);

  const peak = m.sample('alpha', Uniform(data.alpha_lower, data.alpha_upper), [taxon]);
  const optimum = m.sample('beta', Normal(m.data('beta_mean', [taxon], data.beta_mean), data.beta_sd));
  const tolerance = m.sample('gamma', Gamma({ shape: data.gamma_shape, scale: data.gamma_scale }), [taxon]);
  const past = m.sample('x_core', Normal(data.x_core_mean, data.x_core_sd), [layer]);

  const response = (x: Expr): Expr => peak.mul(optimum.sub(x).div(tolerance).square().neg().exp());
  m.observe('y', DirichletMultinomial(response(m.data('x', [site], data.x)), { over: taxon }), data.y);
  m.observe('y_core', DirichletMultinomial(response(past), { over: taxon }), data.y_core);
});
