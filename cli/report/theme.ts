// The look that all figures share.

/** In CSS pixels: 180 mm, the full width of most journals' pages. */
export const FULL_WIDTH = 680;
/** A panel on a phone, or in one of two columns. */
export const HALF_WIDTH = FULL_WIDTH / 2;

export const FONT = 'Helvetica, Arial, sans-serif';
/** 8.25 points at the figure's own size. */
export const FONT_SIZE = 11;

/**
 * For chains, models and the like, in this order: the colours of Okabe and Ito without their yellow. Readers with any
 * common colour blindness can tell them apart. Where a difference matters in grey print, vary the shape as well.
 */
export const SERIES = ['#0072b2', '#d55e00', '#009e73', '#e69f00', '#cc79a7', '#56b4e9', '#000000'] as const;

export const seriesColour = (index: number): string => SERIES[index % SERIES.length];

export const COLOUR = {
  /** Estimates. */
  main: SERIES[0],
  /** What is set against them, or is amiss. */
  accent: SERIES[1],
  /** Text, axes and observations. */
  ink: '#1a1a1a',
  /** Lines of reference, and data in the background. */
  muted: '#767676',
  /** A 95% band, and a narrower one inside it. They are opaque, since some journals refuse transparency. */
  band: '#c6dfee',
  innerBand: '#8cbfdc',
} as const;

/** For a line of reference, such as 1:1 or a limit. */
export const REFERENCE = { stroke: COLOUR.muted, strokeDasharray: '4 3' } as const;

/** A name cut to fit a label. */
export function shortened(text: string, length = 28): string {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join('')}…` : text;
}
