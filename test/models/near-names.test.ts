import { expect, it } from 'vitest';
import { nearMatches } from '../../models/near-names.js';

it.each([
  ['Pinus_sylvestris', 'Pinus sylvestris', 'punctuation'],
  ['Isoetes', 'Isoëtes', 'punctuation'],
  ['Betula undiff.', 'Betula', 'qualifier'],
  ['Rumex acetosa', 'Rumex acetosa-type', 'qualifier'],
  ['Gramineae', 'Poaceae undiff.', 'family'],
  ['G. bulloides', 'Globigerina bulloides', 'abbreviation'],
  ['Artemesia', 'Artemisia', 'spelling'],
  ['Picea glauca', 'Picea undiff.', 'broader'],
  ['Qeurcus', 'Quercus', 'spelling'],
  ['Tabelaria floculosa', 'Tabellaria flocculosa', 'spelling'],
])('suggests for %s %s', (name, known, reason) => {
  expect(nearMatches([name], ['Alnus', known])).toEqual([{ name, candidates: [known], reason }]);
});

it.each([
  ['Pinus', 'Alnus'],
  ['Dicrotendipes', 'Microtendipes'],
  ['Synedra ulna', 'Synedra nana'],
  ['Carya', 'Carex'],
  ['AC001A', 'AC001B'],
  ['taxon11', 'taxon12'],
  ['Tanytarsus type A', 'Tanytarsus type B'],
  ['Cricotopus II', 'Cricotopus III'],
  ['?', '-'],
])('keeps %s apart from %s', (name, known) => expect(nearMatches([name], [known])).toEqual([]));

it('gives all the closest names, and no others', () => {
  const [{ candidates }] = nearMatches(['Betula'], ['Betulla', 'Betula sp.', 'Betula-type']);
  expect(candidates).toEqual(['Betula sp.', 'Betula-type']);
});
