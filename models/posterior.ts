/** What a calibration believes about the variable at one sample. */
export type Posterior =
  | { readonly kind: 'normal'; readonly mean: number; readonly sd: number }
  /** Probabilities that sum to 1 on evenly spaced, increasing points. */
  | { readonly kind: 'grid'; readonly points: ArrayLike<number>; readonly probabilities: ArrayLike<number> };
