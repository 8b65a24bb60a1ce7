// A study redoes a paper's simulation many times, and sets each published figure against the spread of ours.

/** Ours, by the name of the figure. */
export type Figures = Record<string, number>;

export interface Study {
  readonly title: string;
  readonly replicates: number;
  /** By the name of the figure, as printed: the number of decimals says how it was rounded. */
  readonly published: Readonly<Record<string, string>>;
  /** One whole redoing. `index` counts from 0, and a costly figure may be given by the first few alone. */
  replicate(seed: number, index: number): Promise<Figures>;
}

export interface Spread {
  readonly figure: string;
  readonly replicates: number;
  readonly median: number;
  readonly lower: number;
  readonly upper: number;
  /** The chance that one more replicate lies from `lower` to `upper`. */
  readonly level: number;
  readonly published?: string;
  /** Where the published figure lies, if no number that rounds to it is in the interval. */
  readonly outside?: 'below' | 'above';
}

/** The k-th lowest and highest of n draws hold another with chance 1 − 2k / (n + 1), whatever their distribution. */
export function spreadOf(figure: string, values: readonly number[], published?: string): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const n = sorted.length;
  const k = Math.max(1, Math.floor((n + 1) / 40));
  const [lower, upper] = [sorted[k - 1], sorted[n - k]];
  const spread = {
    figure,
    replicates: n,
    median: median(values),
    lower,
    upper,
    level: 1 - (2 * k) / (n + 1),
  };
  if (published === undefined) return spread;
  const [value, rounding] = [Number(published), 0.5 * 10 ** -(published.split('.')[1]?.length ?? 0)];
  const outside = value + rounding < lower ? 'below' : value - rounding > upper ? 'above' : undefined;
  return { ...spread, published, outside };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export function sd(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1));
}

/** The published figures in their order, and then those that only we have. */
export function compare({ published }: Study, replicates: readonly Figures[]): Spread[] {
  const figures = new Set([published, ...replicates].flatMap((each) => Object.keys(each)));
  return [...figures].map((figure) => {
    const values = replicates.flatMap((each) => (figure in each ? [each[figure]] : []));
    if (values.length === 0 || !values.every(Number.isFinite)) throw new Error(`No number for '${figure}'.`);
    return spreadOf(figure, values, published[figure]);
  });
}
