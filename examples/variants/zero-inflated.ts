// Bummer's responses with negative binomial counts, and a chance that a taxon is absent whatever the climate.
import { Beta, bummer, GammaPoisson, Normal, variant, ZeroInflated } from 'varve';

export default variant(bummer, {
  name: 'zero-inflated',
  add: {
    absence: { prior: Beta(1, 4), on: ['taxon'] },
    logScale: { prior: Normal(0, 2) },
  },
  likelihood: {
    counts: ({ response, logScale, absence }) =>
      ZeroInflated(GammaPoisson({ shape: response, logScale }, { fractions: true }), absence),
  },
});
