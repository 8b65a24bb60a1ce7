// The columns of a data set.

/** By sample. A hole is a blank. */
export type Values = readonly (string | undefined)[];

export interface Series {
  readonly name: string;
  /** As the file spells it. */
  readonly unit: string;
  readonly values: Values;
}

export interface Variable {
  readonly name: string;
  readonly values: Values;
  /** Why it is not an abundance. */
  readonly reason?: string;
  /** Neotoma's ecological group, such as TRSH. */
  readonly group?: string;
}
