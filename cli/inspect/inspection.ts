// What `varve inspect` finds. This is its JSON, whose keys are kept for good.
import type { NearMatch } from '../../models/near-names.js';
import type { Units } from '../../models/percentages.js';
import type { Role } from '../commands/inspect-flags.js';
import type { ageIn } from '../io/layout/headings.js';
import type { Renaming } from '../io/names/rename.js';
import type { Reading } from '../io/reading.js';

export interface Span {
  readonly min: number;
  readonly max: number;
}

/** How many of a column's cells are of each sort, and the span of the numbers if there are any. */
export interface Column extends Partial<Span> {
  readonly name: string;
  /** Of a column of calendar ages, what its heading says. */
  readonly ageUnit?: ReturnType<typeof ageIn>;
  readonly numbers: number;
  readonly missing: number;
  readonly text: number;
}

export interface Abundances {
  readonly taxa: readonly string[];
  readonly units: Units;
  readonly rowTotals: Span;
  readonly absentTaxa: readonly string[];
  readonly emptySamples: readonly string[];
  readonly renamed: readonly Renaming[];
}

export interface UnknownTaxon extends Partial<Omit<NearMatch, 'name'>> {
  readonly taxon: string;
  /** Its largest share of a sample, from 0 to 1. */
  readonly maxShare: number;
}

export interface TaxonMatch {
  readonly training: string;
  readonly known: readonly string[];
  /** The most abundant first. */
  readonly unknown: readonly UnknownTaxon[];
  /** For each sample; null for an empty one. */
  readonly unknownShares: readonly (number | null)[];
}

export interface SiteMatch {
  readonly training: string;
  readonly onlyHere: readonly string[];
  readonly onlyInTraining: readonly string[];
}

export interface Inspection extends Pick<
  Reading,
  | 'format'
  | 'sheet'
  | 'sheets'
  | 'chronology'
  | 'chronologies'
  | 'encoding'
  | 'delimiter'
  | 'decimal'
  | 'layout'
  | 'skipped'
> {
  readonly formatVersion: 1;
  readonly file: string;
  readonly sha256: string;
  readonly as: Role;
  readonly samples: readonly string[];
  /** The number of chronologies in an ensemble. */
  readonly ensembleSize?: number;
  readonly abundances?: Abundances;
  /** Of a table of abundances, the depths and ages that came with it. */
  readonly columns: readonly Column[];
  readonly taxonMatch?: TaxonMatch;
  readonly siteMatch?: SiteMatch;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}
