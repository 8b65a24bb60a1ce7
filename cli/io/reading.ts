// What a reader is told about a table, and what it says that it understood.

/**
 * `taxa` and `core` hold abundances. `env`, `ages` and `series` hold named measurements of samples, and
 * `chronologies` an ensemble of ages. A `list` is a table of text that may have one column, and `table` any other.
 */
export type InputKind = 'taxa' | 'core' | 'env' | 'ages' | 'series' | 'chronologies' | 'list' | 'table';

/** Where the samples are: one in each row, one in each column, or a row for each sample and taxon. */
export type Layout = 'rows' | 'columns' | 'long';

export type AgeUnit = 'years' | 'ka' | 'ad' | 'b2k';

/** The user's answers for one input. What is left out is read from the file, or asked for. */
export interface Choices {
  readonly sheet?: string;
  readonly chronology?: string;
  readonly encoding?: string;
  /** The character itself. A space stands for any run of spaces and tabs. */
  readonly delimiter?: string;
  readonly decimal?: '.' | ',';
  readonly layout?: Layout;
  /** The number of the row that names the columns; 0 for chronologies that have none. */
  readonly header?: number;
  /** Further codes for a missing value. */
  readonly missing?: readonly string[];
  /** Names of columns or samples to leave out. */
  readonly skip?: readonly string[];
  /** Names that are taxa or samples, although they look like something else. */
  readonly keep?: readonly string[];
}

/** Names from other inputs, which show which way a table runs and how its names are spelt. */
export interface Known {
  readonly samples?: readonly string[];
  /** Taxa, or the variables that are wanted. */
  readonly columns?: readonly string[];
  /** The run's variables, which are no taxa. */
  readonly variables?: readonly string[];
  /** The ages come from elsewhere, so a file with several chronologies needs no choice. */
  readonly agesOptional?: boolean;
  /** Optional ages are shown all the same, so doubts about them matter. */
  readonly agesShown?: boolean;
}

export interface Request {
  /** Default: `table`. */
  readonly kind?: InputKind;
  /** What goes before `=` in a flag that is meant for this input alone. */
  readonly input?: string;
  readonly choices?: Choices;
  readonly known?: Known;
}

export interface Skipped {
  readonly name: string;
  /** A few words, such as `a sum`. */
  readonly reason: string;
}

/** Plain data, for run.json and `varve inspect`. */
export interface Reading {
  /** `text`, or the name of a format. */
  readonly format: string;
  readonly sheet?: string;
  readonly sheets?: readonly string[];
  readonly chronology?: string;
  readonly chronologies?: readonly string[];
  /** The ages that were taken from this file are in radiocarbon years. */
  readonly radiocarbon?: true;
  /** Of an ensemble of chronologies that does not name its samples. */
  readonly headerless?: boolean;
  /** Of an ensemble in long form, whose heading of ages states it. */
  readonly ageUnit?: AgeUnit;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly decimal?: '.' | ',';
  readonly layout: Layout;
  readonly skipped: readonly Skipped[];
  /** Whole sentences without the file's name: what was decided, and what may be wrong. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}
