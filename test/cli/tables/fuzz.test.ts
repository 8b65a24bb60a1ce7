import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MAX_CELLS, MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS } from '../../../cli/io/limits.js';
import { readTable } from '../../../cli/io/read-table.js';
import { InputError } from '../../../dsl/index.js';
import { scratchFolder } from '../harness.js';
import { CLEAN, FORMS, saved, understand } from './saving.js';

const RUNS = { seed: 1, numRuns: process.env.VARVE_LONG ? 10_000 : 300 };
const PIECES = [
  ...',;\t|"\n\r#-.0 \0é',
  ...'sample taxon count age depth Total NA 1,5 1.234 1e999 ka top Alnus pH __proto__'.split(' '),
  'sep=;\n',
];
const KINDS = ['taxa', 'core', 'env', 'ages', 'series', 'chronologies', 'list', 'table'];

const clearError = (error) => {
  if (!(error instanceof InputError)) throw error;
  expect(error.message).not.toMatch(/undefined|\[object/);
};

it('gives finite numbers or a clear error for damaged files', async () => {
  const folder = scratchFolder();
  const forms = fc.subarray(Object.values(FORMS).slice(0, -1).flatMap(Object.values), { maxLength: 1 });
  const edits = fc.array(fc.tuple(fc.nat(400), fc.nat(12), fc.constantFrom('', ...PIECES)), {
    minLength: 1,
    maxLength: 4,
  });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(CLEAN)), forms, edits, async (input, chosen, changes) => {
      const text = changes.reduce(
        (old, [at, cut, piece]) =>
          old.slice(0, at % (old.length + 1)) + piece + old.slice((at % (old.length + 1)) + cut),
        saved(input, chosen).toString(),
      );
      const result = await understand(folder, { [input]: text }).catch(clearError);
      if (result) expect(JSON.stringify(result.numbers)).not.toContain(':null');
    }),
    RUNS,
  );
}, 300_000);

it('gives an even table or a clear error for any bytes and choices', async () => {
  const file = join(scratchFolder(), 'any.csv');
  const piece = fc.constantFrom(...PIECES);
  const contents = fc.oneof(
    fc.uint8Array({ maxLength: 60, size: 'max' }),
    fc.array(piece, { maxLength: 40, size: 'max' }).map((pieces) => pieces.join('')),
    fc
      .integer({ min: 1, max: 4 })
      .chain((width) =>
        fc
          .array(fc.array(piece, { minLength: width, maxLength: width }), { maxLength: 6 })
          .map((rows) => rows.join('\n')),
      ),
  );
  const choices = fc.record(
    {
      layout: fc.constantFrom('rows', 'columns', 'long'),
      header: fc.nat(3),
      decimal: fc.constantFrom('.', ','),
      delimiter: fc.constantFrom(',', ' '),
      encoding: fc.constantFrom('utf-8', 'utf-16', 'latin1', 'constructor'),
      skip: fc.array(piece, { maxLength: 2 }),
    },
    { requiredKeys: [] },
  );
  const known = fc.constantFrom({}, { samples: ['top', '0'], columns: ['Alnus', 'pH'] });
  await fc.assert(
    fc.asyncProperty(
      contents,
      fc.constantFrom(...KINDS),
      fc.oneof(fc.constant({}), choices),
      known,
      async (bytes, kind, choices, known) => {
        writeFileSync(file, bytes);
        const table = await readTable(file, { kind, choices, known }).catch(clearError);
        for (const { cells } of table?.rows ?? [])
          expect(cells.map((cell) => typeof cell)).toEqual(table.header.cells.map(() => 'string'));
      },
    ),
    RUNS,
  );
}, 300_000);

it.each([
  ['rows', () => 'a,1\n'.repeat(MAX_ROWS + 1)],
  ['columns', () => `sample${',a'.repeat(MAX_COLUMNS)}\nx${',1'.repeat(MAX_COLUMNS)}`],
  ['cells', () => `${','.repeat(999)}\n`.repeat(MAX_CELLS / 1000 + 1)],
  // A small file, which would fill a vast table.
  [
    'cells',
    () => `sample,taxon,count\n${Array.from({ length: 5000 }, (_, i) => `s${i},t${i},1`).join('\n')}`,
  ],
])('refuses too many %s', async (what, text) => {
  const file = join(scratchFolder(), 'large.csv');
  writeFileSync(file, text());
  await expect(readTable(file, { kind: 'taxa' })).rejects.toThrow(`${what}, which is the limit`);
});

it('refuses too large a file without reading it', async () => {
  const file = join(scratchFolder(), 'large.csv');
  writeFileSync(file, '');
  truncateSync(file, MAX_FILE_BYTES + 1);
  await expect(readTable(file)).rejects.toThrow('larger than 256 MB');
});
