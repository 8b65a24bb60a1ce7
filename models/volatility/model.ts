// The normal-inverse Gaussian model of a dated series: Parnell et al., equation 5.
import { Gamma, InverseGaussian, model, Normal } from '../../dsl/index.js';
import { gibbs, metropolis, type Plan } from '../../inference/index.js';
import { withVariancesInTow } from '../history/pivot.js';

export interface VolatilityData {
  /** A name for each step between neighbouring samples. */
  readonly steps: readonly string[];
  /** Δ, in thousands of years. */
  readonly durations: readonly number[];
  /** The older value minus the younger. */
  readonly changes: readonly number[];
  /** The prior sd of μ and β. */
  readonly priorSd: number;
  /** Of the gamma priors on η and φ. */
  readonly priorShape: number;
  readonly priorRate: number;
}

export const volatilityModel = model((m, data: VolatilityData) => {
  const step = m.axis('step', data.steps);
  const duration = m.data('duration', [step], data.durations);
  const vague = Gamma({ shape: data.priorShape, rate: data.priorRate });

  const drift = m.sample('mu', Normal(0, data.priorSd));
  const skew = m.sample('beta', Normal(0, data.priorSd));
  const rate = m.sample('eta', vague);
  const steadiness = m.sample('phi', vague);

  // IG2(ηΔ, φΔ)
  const mean = rate.mul(duration);
  const variance = m.sample('v', InverseGaussian({ mean, shape: mean.mul(steadiness).mul(duration) }));
  m.observe('change', Normal(drift.mul(duration).add(skew.mul(variance)), variance.sqrt()), data.changes);
});

const conditionals = (): Plan => [
  gibbs('v', { reason: 'generalised inverse Gaussian' }),
  gibbs('mu', 'beta', { reason: 'bivariate normal' }),
  gibbs('eta', { reason: 'generalised inverse Gaussian' }),
  gibbs('phi', { reason: 'gamma' }),
];

export const volatilityPlans = {
  /** The paper's. The variances pin η and φ down far more tightly than the data do, so both creep. */
  gibbs: conditionals,
  interwoven: (): Plan => [
    ...conditionals(),
    withVariancesInTow(
      metropolis('eta', 'phi', { repeat: 2, reason: 'moved again, with the variances in tow' }),
      'v',
    ),
  ],
};
