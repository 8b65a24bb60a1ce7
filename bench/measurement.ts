// What a benchmark declares, and what measuring it gives.
import { resolve } from 'node:path';

export interface Cost {
  /** User and system time of all threads. */
  readonly seconds: number;
  /** Peak resident memory. */
  readonly megabytes: number;
}

export interface Answer {
  readonly text: string;
  readonly correct: boolean;
  /** For comparisons, such as `essPerSecond`. */
  readonly figures?: Readonly<Record<string, number>>;
  /** For work done by another program: its own CPU time, in place of ours. */
  readonly seconds?: number;
}

/** One row of the report. */
export interface Measurement {
  readonly name: string;
  /** A row that is there for comparison has none. */
  readonly target?: Partial<Cost>;
  /** The most runs, for work that takes minutes. */
  readonly runs?: number;
  /** Why it cannot be measured on this machine, if so. */
  missing?(): string | undefined;
  /**
   * Loads the code and the data, and gives the work, which takes the run's number from 1 as its seed. Import
   * heavy modules here, so that they are counted.
   */
  load(): Promise<(seed: number) => Promise<Answer>>;
}

/** How many times better the median figure of one measurement is than that of another. */
export interface Comparison {
  readonly figure: string;
  readonly ours: Measurement;
  readonly peer: Measurement;
  readonly better: 'higher' | 'lower';
  readonly target?: number;
}

export interface Benchmark {
  readonly measurements: readonly Measurement[];
  readonly comparisons?: readonly Comparison[];
}

export interface Reading extends Cost {
  /** The part of `seconds` that `load` took. */
  readonly loadSeconds: number;
  /** What Node took before `seconds` began. */
  readonly startSeconds: number;
  readonly answer: Answer;
}

/** Whether a figure is within `tolerance` of another program's. */
export function compare(name: string, value: number, expected: number, tolerance: number): Answer {
  const correct = Math.abs(value - expected) <= tolerance;
  return { text: `${name} ${value.toFixed(5)}${correct ? '' : `, not ${expected}`}`, correct };
}

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** npm runs its scripts in the project's root. */
export const referencePath = (...parts: string[]): string =>
  resolve(process.env.VARVE_REFERENCE ?? '../shared', ...parts);
