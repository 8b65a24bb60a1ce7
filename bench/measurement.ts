// What a benchmark declares, and what measuring it gives.

export interface Cost {
  /** User and system time of all threads. */
  readonly seconds: number;
  /** Peak resident memory. */
  readonly megabytes: number;
}

export interface Answer {
  readonly text: string;
  readonly correct: boolean;
}

/** One row of the report. A benchmark is a list of these. */
export interface Measurement {
  readonly name: string;
  /** A row that is there for comparison has none. */
  readonly target?: Partial<Cost>;
  /** Loads the code and the data, and gives the work. Import heavy modules here, so that they are counted. */
  load(): Promise<() => Promise<Answer>>;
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
