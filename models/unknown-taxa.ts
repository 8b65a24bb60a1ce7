// How much of a core the training set knows.
import { InputError } from '../dsl/index.js';
import { occurringTaxa } from './abundances.js';
import type { Assemblages, Context } from './calibration.js';
import { counted, listNames, looseName } from './wording.js';

const LARGE_SHARE = 0.2;

/**
 * For each sample, the share of its total in taxa that occur at no training site; NaN for an empty sample.
 * Refuses a core that has no taxon in common with the training set.
 */
export function unknownShares(training: Assemblages, core: Assemblages, context: Context): number[] {
  const known = new Set(occurringTaxa(training));
  const present = occurringTaxa(core);
  const unknown = present.filter((taxon) => !known.has(taxon));
  if (unknown.length === present.length) {
    throw new InputError(
      `${core.source ?? 'The core'} has no taxon in common with ${training.source ?? 'the training set'}: ` +
        `it holds ${listNames(present, 3) || 'only zeros'}, and the training set ${listNames([...known], 3)}. ` +
        'Put the taxa in columns, with the same names in both header rows.',
    );
  }
  const isUnknown = core.taxa.map((taxon) => !known.has(taxon));
  const shares = core.rows.map((row) => {
    let total = 0;
    let unknownTotal = 0;
    for (let column = 0; column < row.length; column++) {
      total += row[column];
      if (isUnknown[column]) unknownTotal += row[column];
    }
    return unknownTotal / total;
  });

  if (unknown.length > 0) {
    context.note(
      `The core holds ${counted(unknown.length, 'taxon', 'taxa')} that no training site has: ${listNames(unknown)}.`,
    );
  }
  warnOfSpelling(unknown, known, context);
  const strange = core.samples.filter((_, index) => shares[index] > LARGE_SHARE && shares[index] < 1);
  if (strange.length > 0) {
    context.warn(
      `Taxa that the training set does not know make up more than ${100 * LARGE_SHARE}% of ` +
        `${counted(strange.length, 'core sample')} (${listNames(strange)}). Check that both use the same taxonomy.`,
    );
  }
  return shares;
}

function warnOfSpelling(unknown: readonly string[], known: ReadonlySet<string>, context: Context): void {
  const knownAs = new Map([...known].map((taxon) => [looseName(taxon), taxon]));
  const near = unknown.filter((taxon) => knownAs.has(looseName(taxon)));
  if (near.length === 0) return;
  context.warn(
    `The core's ${listNames(near)} did not match the training set's ` +
      `${listNames(near.map((taxon) => knownAs.get(looseName(taxon)) ?? ''))}: names must agree in case, ` +
      'spacing and punctuation. If these are the same taxa, spell them alike.',
  );
}
