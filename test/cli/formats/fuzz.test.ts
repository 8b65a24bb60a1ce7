// Damaged files give a sound table or an InputError. VARVE_LONG=1 tries a hundred times as many.
import seedrandom from 'seedrandom';
import { expect, it } from 'vitest';
import { InputError } from '../../../dsl/index.js';
import {
  CORNELL,
  NEOTOMA,
  NOAA,
  PANGAEA,
  read,
  SHEET,
  TILIA,
  workbook,
  workbookParts,
  zip,
} from './samples.js';

const RUNS = process.env.VARVE_LONG ? 30_000 : 300;

// prettier-ignore
const TOKENS = ['', ' ', '\t', '\n', '0', '-1', '1e999', '999999999', '0.5', 'null', '[]', '{}', '"', '<', '>', '(', ')', ',', '#',
  '&#0;', '__proto__', 'constructor', '\0', '\xFF\xFF\xFF\xFF', 'ZZZZZZZ9', 'Col', 'cell', 'row', 'AgeModel', '*/'];

function damage(text, random) {
  const below = (count) => Math.floor(random() * count);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const [at, from] = [below(text.length), below(text.length)];
    const words = [...text.matchAll(/[\w.]+/g)];
    const [word, other] = [words[below(words.length)], words[below(words.length)]];
    const splice = (start, length, inserted) => text.slice(0, start) + inserted + text.slice(start + length);
    const token = TOKENS[below(TOKENS.length)];
    const changes = [
      () => splice(at, 1, String.fromCharCode(below(256))),
      () => splice(at, token.length, token),
      () => splice(at, below(40), ''),
      () => splice(at, 0, text.slice(from, from + below(80))),
      () => (word ? splice(word.index, word[0].length, token) : text),
      () => (word ? splice(word.index, word[0].length, other[0]) : text),
      () => (below(4) === 0 ? text.slice(0, at) : text),
    ];
    text = changes[below(changes.length)]();
  }
  return text;
}

const bytesOf = (content) => (random) =>
  Buffer.from(damage(Buffer.from(content).toString('latin1'), random), 'latin1');

function damagedPart(random) {
  const parts = workbookParts({ Counts: SHEET });
  const names = [...Object.keys(parts), 'xl/0.xml', 'xl/0.xml'];
  const name = names[Math.floor(random() * names.length)];
  return zip({ ...parts, [name]: damage(parts[name], random) }, { stored: true });
}

it.each([
  ['a zip archive', bytesOf(workbook({ Counts: SHEET }, { zip64: true }))],
  ['the parts of a workbook', damagedPart],
  ['Cornell', bytesOf(CORNELL)],
  ['Tilia', bytesOf(TILIA)],
  ['Neotoma', bytesOf(NEOTOMA)],
  ['PANGAEA', bytesOf(PANGAEA)],
  ['NOAA', bytesOf(NOAA)],
])('survives damage to %s', { timeout: 600_000 }, async (name, make) => {
  const random = seedrandom(name);
  const seen = { tables: 0, refusals: 0 };
  for (let run = 0; run < RUNS; run++) {
    const contents = await read(make(random), { chronology: '1' })?.catch((error) => {
      if (!(error instanceof InputError && /^f[:,] /.test(error.message))) throw error;
      seen.refusals++;
    });
    if (!contents) continue;
    seen.tables++;
    const { rows, tidy } = contents;
    const sound = ({ cells }) =>
      cells.length === rows[0].cells.length && [...cells].every((cell) => typeof cell === 'string');
    expect(rows.every(sound), `run ${run}`).toBe(true);
    if (tidy) expect(new Set(rows.slice(1).map(({ cells }) => cells[0])).size).toBe(rows.length - 1);
  }
  expect(Math.min(seen.tables, seen.refusals)).toBeGreaterThan(RUNS / 50);
});
