// Models that several tests of Gibbs steps share. All data are simulated.
import { createRandom, Gamma, InverseGaussian, model, Normal } from '../../../index.js';

export const list = (length, make) => Array.from({ length }, (_, i) => make(i));

/** Parnell et al., equation 5. `o` is the series at the end of each step, and `d` the step. */
export const iceCore = model((m, n: number) => {
  const random = createRandom(5);
  const step = m.axis('step', n);
  const steps = list(n, () => random.normal());
  let level = 0.3;
  const gap = m.data(
    'gap',
    [step],
    list(n, () => 0.5 + random.uniform()),
  );
  m.data(
    'o',
    [step],
    steps.map((d) => (level += d)),
  );
  const mu = m.sample('mu', Normal(0, 1));
  const beta = m.sample('beta', Normal(0, 0.5));
  const eta = m.sample('eta', Gamma({ shape: 4, rate: 3 }));
  const phi = m.sample('phi', Gamma({ shape: 5, rate: 2 }));
  const v = m.sample('v', InverseGaussian({ mean: eta.mul(gap), shape: eta.mul(phi).mul(gap.square()) }));
  m.observe('d', Normal(mu.mul(gap).add(beta.mul(v)), v.sqrt()), steps);
});
