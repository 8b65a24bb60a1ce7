// One reading of a table: what was asked, and the record that each step adds to.
import type { Choices, InputKind, Known, Reading, Request, Skipped } from './reading.js';

type Findings = { -readonly [Key in keyof Reading]: Reading[Key] } & {
  readonly skipped: Skipped[];
  readonly notes: string[];
  readonly warnings: string[];
};

export interface Task {
  readonly file: string;
  readonly kind: InputKind;
  readonly choices: Choices;
  readonly known: Known;
  readonly found: Findings;
  /** A flag as the user should write it for this input. */
  flag(name: keyof Choices, value: string): string;
}

export const startTask = (
  file: string,
  { kind = 'table', input, choices = {}, known = {} }: Request,
): Task => ({
  file,
  kind,
  choices,
  known,
  found: { format: 'text', layout: 'rows', skipped: [], notes: [], warnings: [] },
  flag: (name, value) => `--${name} ${input === undefined ? '' : `${input}=`}${value}`,
});

export const holdsAbundances = ({ kind }: Task): boolean => kind === 'taxa' || kind === 'core';

/** Whether the table has a value for each sample and column, so that it may run either way. */
export const isMatrix = ({ kind }: Task): boolean => kind !== 'list' && kind !== 'table';
