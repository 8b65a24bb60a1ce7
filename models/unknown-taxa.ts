// How much of a core the training set knows.
import { InputError } from '../dsl/index.js';
import { occurringTaxa } from './abundances.js';
import type { Assemblages, Context } from './calibration.js';
import { nearMatches } from './near-names.js';
import { counted, listNames } from './wording.js';

const LARGE_SHARE = 0.2;
const MATCHES_SHOWN = 8;

/**
 * For each sample, the share of its total in taxa that occur at no training site; NaN for an empty sample.
 * Refuses a core that has no taxon in common with the training set.
 */
export function unknownShares(training: Assemblages, core: Assemblages, context: Context): number[] {
  const known = new Set(occurringTaxa(training));
  const present = occurringTaxa(core);
  const unknown = present.filter((taxon) => !known.has(taxon));
  const hint = spellingHint(unknown, [...known]);
  if (unknown.length === present.length) {
    throw new InputError(
      `${core.source ?? 'The core'} has no taxon in common with ${training.source ?? 'the training set'}: ` +
        `it holds ${listNames(present, 3) || 'only zeros'}, and the training set ${listNames([...known], 3)}. ` +
        (hint ?? 'Use the same names in both, or join them with --synonyms.'),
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
  if (hint) context.warn(hint);
  const strange = core.samples.filter((_, index) => shares[index] > LARGE_SHARE && shares[index] < 1);
  if (strange.length > 0) {
    context.warn(
      `Taxa that the training set does not know make up more than ${100 * LARGE_SHARE}% of ` +
        `${counted(strange.length, 'core sample')} (${listNames(strange)}). Check that both use the same taxonomy.`,
    );
  }
  return shares;
}

function spellingHint(unknown: readonly string[], known: readonly string[]): string | undefined {
  const near = nearMatches(unknown, known);
  if (near.length === 0) return undefined;
  const pairs = near
    .slice(0, MATCHES_SHOWN)
    .map(({ name, candidates }) => `'${name}' did not match the training set's ${listNames(candidates, 3)}`);
  const more =
    near.length > MATCHES_SHOWN ? `; 'varve inspect' lists ${near.length - MATCHES_SHOWN} more` : '';
  return (
    `The core's ${pairs.join('; ')}${more}. A near match is never applied. ` +
    'If these are the same taxa, spell them alike, or join them with --synonyms.'
  );
}
