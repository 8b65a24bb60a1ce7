// Picks one of a file's sheets or chronologies, or asks.
import { InputError } from '../../../dsl/index.js';
import { listNames } from '../../../models/wording.js';
import { quoted } from '../text-table.js';

export interface Question {
  readonly file: string;
  readonly flag: string;
  /** Such as `sheets`. */
  readonly plural: string;
  readonly names: readonly string[];
  /** The one that the file itself prefers. */
  readonly preferred?: string;
}

export const fold = (name: string): string => name.trim().replace(/\s+/g, ' ').toLowerCase();

/** The place in `names` of the answer, which is a name or a number from 1. One name alone needs no answer. */
export function choose({ file, flag, plural, names, preferred }: Question, answer?: string): number {
  const list = listNames(names, 20);
  if (answer === undefined) {
    if (names.length === 1) return 0;
    const hint = preferred === undefined ? '' : ` The file's default is ${quoted(preferred)}.`;
    throw new InputError(
      `${file}: there are ${names.length} ${plural}: ${list}. Choose one with ${flag}, by name or by number.${hint}`,
    );
  }
  const found = [
    names.indexOf(answer),
    names.findIndex((name) => fold(name) === fold(answer)),
    /^\d+$/.test(answer) && Number(answer) <= names.length ? Number(answer) - 1 : -1,
  ].find((place) => place >= 0);
  if (found !== undefined) return found;
  throw new InputError(
    `${file}: ${flag} ${quoted(answer)} is none of its ${plural}, which are ${list}. Give one of these, or its number. ` +
      `To choose for one input alone, put its flag first: ${flag} core=NAME.`,
  );
}

/** The names, with ` (2)`, ` (3)` and so on after any that came before. */
export function distinct(names: readonly string[]): string[] {
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name) => {
    let count = (counts.get(name) ?? 0) + 1;
    while (count > 1 && taken.has(`${name} (${count})`)) count++;
    counts.set(name, count);
    return count === 1 ? name : `${name} (${count})`;
  });
}
