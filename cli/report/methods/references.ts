// The papers that a methods paragraph may cite.

export interface Reference {
  /** As it stands in the text. */
  readonly short: string;
  readonly full: string;
}

export const REFERENCES = {
  bhattacharya: {
    short: 'Bhattacharya & Haslett 2007',
    full: 'Bhattacharya, S. & Haslett, J. (2007). Importance resampling MCMC for cross-validation in inverse problems. Bayesian Analysis 2, 385–408.',
  },
  birks: {
    short: 'Birks et al. 1990',
    full: 'Birks, H. J. B., Line, J. M., Juggins, S., Stevenson, A. C. & ter Braak, C. J. F. (1990). Diatoms and pH reconstruction. Philosophical Transactions of the Royal Society of London B 327, 263–278.',
  },
  dutta: {
    short: 'Dutta & Bhattacharya 2013',
    full: 'Dutta, S. & Bhattacharya, S. (2013). Markov chain Monte Carlo based on deterministic transformations. arXiv:1106.5850.',
  },
  hoffman: {
    short: 'Hoffman & Gelman 2014',
    full: 'Hoffman, M. D. & Gelman, A. (2014). The No-U-Turn sampler: adaptively setting path lengths in Hamiltonian Monte Carlo. Journal of Machine Learning Research 15, 1593–1623.',
  },
  holden: {
    short: 'Holden et al. 2017',
    full: 'Holden, P. B., Birks, H. J. B., Brooks, S. J., Bush, M. B., Hwang, G. M., Matthews-Bird, F., Valencia, B. G. & van Woesik, R. (2017). BUMPER v1.0: a Bayesian user-friendly model for palaeo-environmental reconstruction. Geoscientific Model Development 10, 483–498.',
  },
  holmstrom: {
    short: 'Holmström et al. 2015',
    full: 'Holmström, L., Ilvonen, L., Seppä, H. & Veski, S. (2015). A Bayesian spatiotemporal model for reconstructing climate from multiple pollen records. The Annals of Applied Statistics 9, 1194–1225.',
  },
  mukhopadhyay: {
    short: 'Mukhopadhyay & Bhattacharya',
    full: 'Mukhopadhyay, S. & Bhattacharya, S. An improved Bayesian semiparametric model for palaeoclimate reconstruction: cross-validation based model assessment.',
  },
  overpeck: {
    short: 'Overpeck et al. 1985',
    full: 'Overpeck, J. T., Webb, T., III & Prentice, I. C. (1985). Quantitative interpretation of fossil pollen spectra: dissimilarity coefficients and the method of modern analogs. Quaternary Research 23, 87–108.',
  },
  parnell: {
    short: 'Parnell et al. 2015',
    full: 'Parnell, A. C., Sweeney, J., Doan, T. K., Salter-Townshend, M., Allen, J. R. M., Huntley, B. & Haslett, J. (2015). Bayesian inference for palaeoclimate with time uncertainty and stochastic volatility. Journal of the Royal Statistical Society C 64, 115–138.',
  },
  talts: {
    short: 'Talts et al. 2018',
    full: 'Talts, S., Betancourt, M., Simpson, D., Vehtari, A. & Gelman, A. (2018). Validating Bayesian inference algorithms with simulation-based calibration. arXiv:1804.06788.',
  },
  terBraak: {
    short: 'ter Braak & Juggins 1993',
    full: 'ter Braak, C. J. F. & Juggins, S. (1993). Weighted averaging partial least squares regression (WA-PLS): an improved method for reconstructing environmental variables from species assemblages. Hydrobiologia 269/270, 485–502.',
  },
  vasko: {
    short: 'Vasko et al. 2000',
    full: 'Vasko, K., Toivonen, H. T. T. & Korhola, A. (2000). A Bayesian multinomial Gaussian response model for organism-based environmental reconstruction. Journal of Paleolimnology 24, 243–250.',
  },
  vehtari: {
    short: 'Vehtari et al. 2021',
    full: 'Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. & Bürkner, P.-C. (2021). Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16, 667–718.',
  },
} as const satisfies Record<string, Reference>;

export type Paper = keyof typeof REFERENCES;

/** Gives ` (Holden et al. 2017)`, or nothing for no paper, and adds the papers to the list. */
export type Cite = (...papers: readonly Paper[]) => string;
