// What a table holds, and how much of it a training set shares.
import { occurringTaxa } from '../../models/abundances.js';
import { parseDecimal } from '../../models/decimal.js';
import type { Assemblages } from '../../models/index.js';
import { nearMatches } from '../../models/near-names.js';
import { detectUnits } from '../../models/percentages.js';
import { rangeOf, totalOf } from '../../models/statistics.js';
import { ageIn } from '../io/layout/headings.js';
import { among } from '../io/layout/names.js';
import { isMissing } from '../io/missing.js';
import type { TextTable } from '../io/text-table.js';
import type { Abundances, Column, SiteMatch, Span, TaxonMatch } from './inspection.js';

function spanOf(values: readonly number[]): Span {
  const [min, max] = rangeOf(values);
  return { min, max };
}

export const describeColumns = ({ header, rows }: TextTable): Column[] =>
  header.cells.slice(1).map((name, k) => {
    const given = rows.map(({ cells }) => cells[k + 1]).filter((text) => !isMissing(text));
    const values = given.map(parseDecimal).filter((value) => !Number.isNaN(value));
    const counts = {
      numbers: values.length,
      missing: rows.length - given.length,
      text: given.length - values.length,
    };
    return { name, ageUnit: ageIn(name), ...counts, ...(values.length > 0 && spanOf(values)) };
  });

export function describeAbundances(table: Assemblages): Omit<Abundances, 'renamed'> {
  const totals = table.rows.map(totalOf);
  const occurring = new Set(occurringTaxa(table));
  return {
    taxa: table.taxa,
    units: detectUnits(table, totals),
    rowTotals: spanOf(totals),
    absentTaxa: table.taxa.filter((taxon) => !occurring.has(taxon)),
    emptySamples: table.samples.filter((_, sample) => totals[sample] === 0),
  };
}

/** As in a run, only taxa that occur count, on either side. */
export function matchTaxa(core: Assemblages, training: Assemblages): TaxonMatch {
  const known = new Set(occurringTaxa(training));
  const present = occurringTaxa(core);
  const strangers = new Set(present.filter((taxon) => !known.has(taxon)));
  const columns = core.taxa.flatMap((taxon, column) => (strangers.has(taxon) ? [column] : []));
  const near = new Map(nearMatches([...strangers], [...known]).map(({ name, ...rest }) => [name, rest]));
  const totals = core.rows.map(totalOf);
  const unknown = columns.map((column) => ({
    taxon: core.taxa[column],
    maxShare: core.rows.reduce((most, row, i) => Math.max(most, row[column] / (totals[i] || 1)), 0),
    ...near.get(core.taxa[column]),
  }));
  return {
    training: training.source ?? '',
    known: present.filter((taxon) => known.has(taxon)),
    unknown: unknown.sort((one, other) => other.maxShare - one.maxShare),
    unknownShares: core.rows.map((row, i) =>
      totals[i] > 0 ? totalOf(columns.map((column) => row[column])) / totals[i] : null,
    ),
  };
}

export function matchSites(samples: readonly string[], training: Assemblages): SiteMatch {
  function without(names: readonly string[], others: readonly string[]): string[] {
    const isThere = among(others);
    return names.filter((name) => !isThere(name));
  }
  return {
    training: training.source ?? '',
    onlyHere: without(samples, training.samples),
    onlyInTraining: without(training.samples, samples),
  };
}
