// What a reader of one of the field's formats is given, and what it gives back.
import type { Row } from '../text-table.js';

export interface Source {
  readonly file: string;
  readonly bytes: Uint8Array;
  /** The bytes decoded, without a byte-order mark, and with `\n` between lines. Never called for a workbook. */
  text(): string;
}

export interface FormatChoices {
  /** `--sheet`: a sheet of a workbook, or a dataset of a Neotoma download, by name or by number. */
  readonly sheet?: string;
  /** `--chronology`, by name or by number. */
  readonly chronology?: string;
  /** `--keep`: names, or groups such as AQVP, that stay although the format would leave them out. */
  readonly keep?: readonly string[];
  /** The file's ages are not needed, so several chronologies and no choice give no ages instead of a question. */
  readonly agesOptional?: boolean;
  /** The file is read for something other than abundances, such as the environment, so no column is left out. */
  readonly measurements?: boolean;
}

export interface LeftOut {
  readonly name: string;
  /** A few words, such as `a sum` or `charcoal`. */
  readonly reason: string;
}

export interface Contents {
  /**
   * The rows that hold anything, all equally long. Cells are trimmed, and numbers have decimal points.
   * Rows are numbered as in the source, or in order where the source has no row per sample.
   */
  readonly rows: readonly Row[];
  /**
   * The first row is the header, each other row is a sample, and the first column names it, uniquely. Depths and
   * ages follow where the file has them, as `depth_cm` (or `depth_m`, `depth_mm`, `depth`) and `age_BP` (or `age_ka`,
   * `age_AD`, `age`). Otherwise the rows are as someone typed them, and the layout has yet to be found.
   */
  readonly tidy: boolean;
  /** The sheet or dataset that was read, and all that there are. */
  readonly sheet?: string;
  readonly sheets?: readonly string[];
  /** The chronology that the ages are from, and all that there are. */
  readonly chronology?: string;
  readonly chronologies?: readonly string[];
  /** The ages are in radiocarbon years, whatever their heading. */
  readonly radiocarbon?: boolean;
  /** What the file holds and `rows` do not. */
  readonly leftOut: readonly LeftOut[];
  /** Whole sentences on anything else that the user should know, such as ages without a unit. */
  readonly notes: readonly string[];
}

export interface Format {
  /** As messages and `varve inspect` give it. */
  readonly name: string;
  /** From the file's first characters, with a character for each byte unless the file is UTF-16. */
  recognises(start: string): boolean;
  /** Throws an `InputError` if the file is damaged, past a limit, or needs a choice. */
  read(source: Source, choices: FormatChoices): Promise<Contents>;
}
