// Names that may mean the same taxon. They are only ever suggested.
import { looseName } from './wording.js';

export interface NearMatch {
  readonly name: string;
  /** The known names that come closest, and equally close. */
  readonly candidates: readonly string[];
  readonly reason: 'punctuation' | 'family' | 'qualifier' | 'abbreviation' | 'spelling' | 'broader';
}

/** The families that have two valid names (International Code of Nomenclature, Art. 18.5). */
const FAMILIES = new Map([
  ['compositae', 'asteraceae'],
  ['cruciferae', 'brassicaceae'],
  ['gramineae', 'poaceae'],
  ['guttiferae', 'clusiaceae'],
  ['labiatae', 'lamiaceae'],
  ['leguminosae', 'fabaceae'],
  ['palmae', 'arecaceae'],
  ['umbelliferae', 'apiaceae'],
]);

const QUALIFIER = /^(type|typ|t|sp|spp|cf|nr|aff|agg|group|gr|undiff|undif|undifferentiated|indet)$/;
/** What tells `Tanytarsus A` from `Tanytarsus B`, and one code from the next. */
const LABEL = /\d|^.$|^[ivx]+$/;
/** Longer text is no taxon's name, and is slow to compare. */
const LONGEST = 200;

interface Name {
  readonly text: string;
  readonly letters: string;
  /** Without qualifiers, and then also with the family's regular name. */
  readonly words: readonly string[];
  readonly stem: string;
  readonly regular: string;
  readonly labels: string;
}

function analyse(text: string): Name {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const all = plain.match(/[\p{L}\p{N}]+/gu) ?? [];
  const words = all.filter((word, place) => !QUALIFIER.test(word) || (place === 0 && word.length === 1));
  return {
    text,
    letters: looseName(plain),
    words,
    stem: words.join(''),
    regular: words.map((word) => FAMILIES.get(word) ?? word).join(''),
    labels: words.filter((word) => LABEL.test(word)).join(' '),
  };
}

/** Whether so many letters added, dropped, changed or swapped make one text the other. */
function withinEdits(first: string, second: string, edits: number): boolean {
  if (Math.abs(first.length - second.length) > edits) return false;
  let same = 0;
  while (same < first.length && first[same] === second[same]) same++;
  if (same === first.length || same === second.length) return true;
  if (edits === 0) return false;
  const after = (skip: number, otherSkip: number): boolean =>
    withinEdits(first.slice(same + skip), second.slice(same + otherSkip), edits - 1);
  const swapped = first[same] === second[same + 1] && first[same + 1] === second[same];
  return after(1, 1) || after(1, 0) || after(0, 1) || (swapped && after(2, 2));
}

/** `G. bulloides` for `Globigerina bulloides`. */
const abbreviates = ({ words: short }: Name, { words: long }: Name): boolean =>
  short.length > 1 &&
  short.length === long.length &&
  short[0].length <= 3 &&
  long[0].startsWith(short[0]) &&
  !LABEL.test(short[1]) &&
  short.every((word, place) => place === 0 || word === long[place]);

/** `Picea` for `Picea glauca`. */
const includes = ({ words: broad }: Name, { words: narrow }: Name): boolean =>
  broad.length < narrow.length && broad.every((word, place) => word === narrow[place]);

/** Two letters make a short word another word: `Synedra ulna` and `Synedra nana`. */
const shortWordsAgree = ({ words }: Name, other: Name): boolean =>
  words.length !== other.words.length ||
  words.every((word, place) => word.length > 8 || withinEdits(word, other.words[place], 1));

/** A slip is seldom in the first letter, where real names differ: Dicrotendipes and Microtendipes. */
const misspelt =
  (edits: number, shortest: number) =>
  (one: Name, other: Name): boolean =>
    one.stem[0] === other.stem[0] &&
    Math.min(one.stem.length, other.stem.length) >= shortest &&
    one.labels === other.labels &&
    withinEdits(one.stem, other.stem, edits) &&
    shortWordsAgree(one, other);

/** The surest first. */
const TESTS: readonly (readonly [NearMatch['reason'], (one: Name, other: Name) => boolean])[] = [
  ['punctuation', (one, other) => one.letters === other.letters],
  ['qualifier', (one, other) => one.stem === other.stem],
  ['family', (one, other) => one.regular === other.regular],
  ['abbreviation', (one, other) => abbreviates(one, other) || abbreviates(other, one)],
  ['spelling', misspelt(1, 5)],
  ['spelling', misspelt(2, 11)],
  ['broader', (one, other) => includes(other, one)],
];

/** For each of `names` that comes close to any of `known`, the closest. */
export function nearMatches(names: readonly string[], known: readonly string[]): NearMatch[] {
  const comparable = (texts: readonly string[]): Name[] =>
    texts
      .filter((text) => text.length <= LONGEST)
      .map(analyse)
      .filter(({ stem }) => stem !== '');
  const others = comparable(known);
  return comparable(names).flatMap((name) => {
    for (const [reason, isNear] of TESTS) {
      const candidates = others.filter((other) => isNear(name, other)).map(({ text }) => text);
      if (candidates.length > 0) return [{ name: name.text, candidates, reason }];
    }
    return [];
  });
}
