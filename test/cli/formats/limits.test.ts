// Files that would exhaust memory are refused by a process that has little of it.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { MAX_JSON_VALUES, MAX_UNPACKED_BYTES } from '../../../cli/io/limits.js';
import { scratchFolder } from '../harness.js';
import { CORNELL, NEOTOMA, SHEET, TILIA, workbook, workbookParts, worksheet, zip } from './samples.js';

const many = (count, make) => Array.from({ length: count }, (_, i) => make(i + 1)).join('');
const sheet = (content) => workbook({ Counts: content });
const entities = `<!DOCTYPE a [<!ENTITY e0 "lol">${many(9, (i) => `<!ENTITY e${i} "${`&e${i - 1};`.repeat(10)}">`)}]>`;
const [NESTED, CELLS, ENTITIES] = [
  /limit of 64 levels/,
  /the limits are .* cells/,
  /document type or entities/,
];

const CASES = {
  'a large part': [
    () => sheet({ text: SHEET, size: MAX_UNPACKED_BYTES + 1 }),
    /unpacks to more than the limit/,
  ],
  'a part that understates its size': [
    () => sheet({ text: worksheet('<row/>'.repeat(2_000_000)), size: 1000 }),
    /larger than it claims/,
  ],
  'cells far out': [
    () => sheet(worksheet(many(5000, (i) => `<row><c r="XFD${i}"><v>1</v></c></row>`))),
    CELLS,
  ],
  'a cell beyond every column': [() => sheet(worksheet('<row><c r="ZZZZZZZZ1"><v>1</v></c></row>')), CELLS],
  'one cell in the last row': [
    () => sheet(worksheet('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>')),
    /^1 by 16384$/,
  ],
  'an endless cell': [
    () => sheet(worksheet(`<row><c><v>${'1'.repeat(6e6)}</v></c></row>`)),
    /a text past the limit/,
  ],
  'a nested sheet': [() => sheet('<a>'.repeat(1e5)), NESTED],
  'entities in a workbook': [
    () =>
      zip({
        ...workbookParts({ Counts: SHEET }),
        'xl/strings.xml': `${entities}<sst><si><t>&e9;</t></si></sst>`,
      }),
    ENTITIES,
  ],
  'entities in Tilia': [() => TILIA.replace('<TiliaFile>', `${entities}<TiliaFile>&e9;`), ENTITIES],
  'nested Tilia': [() => `<TiliaFile>${'<a>'.repeat(1e5)}`, NESTED],
  'a diagonal in Tilia': [
    () =>
      `<TiliaFile><SpreadSheet>${many(5000, (i) => `<Col ID="${i}"><cell row="${i}"><value>1</value></cell></Col>`)}`,
    CELLS,
  ],
  'nested JSON': [() => `{"data":${'['.repeat(1e6)}`, NESTED],
  'nested JSON in a string': [() => JSON.stringify(`{"data":${'['.repeat(1e6)}`), NESTED],
  'many values in JSON': [
    () => NEOTOMA.replace('"data":[', `"data":[${'{},'.repeat(MAX_JSON_VALUES / 2)}`),
    /limit of .* values/,
  ],
  'a high taxon number': [() => 'Title\n(I2,I9,F3.0)\n 1999999999  1\n 0\n', CELLS],
  'a repeated Fortran group': [
    () => CORNELL.replace('2(I3,F5.1)', '999(999(999(I3,F5.1)))'),
    /not the format/,
  ],
  'a nested Fortran group': [() => CORNELL.replace('2(I3', `${'('.repeat(1e5)}I3`), /not the format/],
};

const CHILD = `
  import { readFileSync } from 'node:fs';
  import { read } from './samples.js';
  const size = ({ rows }) => rows.length + ' by ' + rows[0].cells.length;
  for (const file of process.argv.slice(2)) console.log(await read(readFileSync(file)).then(size, (error) => error.message));`;

it('refuses what is past a limit, in 64 MB of heap', { timeout: 120_000 }, () => {
  const folder = scratchFolder();
  const outfile = join(folder, 'child.mjs');
  const stdin = { contents: CHILD, resolveDir: import.meta.dirname };
  const banner = {
    js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);",
  };
  buildSync({ stdin, outfile, banner, bundle: true, format: 'esm', platform: 'node' });
  const files = Object.entries(CASES).map(([name, [make]]) => {
    writeFileSync(join(folder, name), make());
    return join(folder, name);
  });
  const output = execFileSync(process.execPath, ['--max-old-space-size=64', outfile, ...files], {
    encoding: 'utf8',
  });
  const answers = output.split('\n');
  Object.entries(CASES).forEach(([name, [, message]], i) => expect(answers[i], name).toMatch(message));
});
