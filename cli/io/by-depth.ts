// Joins a table of ages to a core by depth, where the samples' names cannot.
import { parseDecimal } from '../../models/decimal.js';
import { depthUnit, isDepth } from './layout/headings.js';
import { cellError, quoted, rowName, type Row, sampleNames, type TextTable } from './text-table.js';

const MILLIMETRES = { mm: 1, cm: 10, m: 1000 };

const depthColumn = ({ header }: TextTable): number =>
  header.cells.findIndex((name, i) => i > 0 && isDepth(name));

/**
 * `ages` under the core's sample names, if both have depths, and the ages are listed by depth or under other names.
 * Names must not decide then: samples 1, 2, 3 would get the ages of 1, 2 and 3 cm.
 */
export function matchByDepth(ages: TextTable, core: TextTable, note: (message: string) => void): TextTable {
  const own = core.ages;
  if (!own) return ages;
  const [here, there] = [depthColumn(own), depthColumn(ages)];
  if (here < 0 || there < 0) return ages;
  const names = new Set(sampleNames(ages));
  const isKeyed = ages.rows.every(({ cells }) => parseDecimal(cells[0]) === parseDecimal(cells[there]));
  if (!(isKeyed && isDepth(ages.header.cells[0])) && own.rows.some(({ cells }) => names.has(cells[0])))
    return ages;

  const headings = [own.header.cells[here], ages.header.cells[there]];
  const [from, to] = headings.map(depthUnit);
  const factor = from && to ? MILLIMETRES[from] / MILLIMETRES[to] : 1;
  const key = (text: string, scale = 1): number => Number((parseDecimal(text) * scale).toPrecision(12));
  const rowsAt = new Map<number, Row[]>();
  for (const row of ages.rows) {
    const depth = key(row.cells[there]);
    if (!Number.isNaN(depth) && !rowsAt.get(depth)?.push(row)) rowsAt.set(depth, [row]);
  }
  const rows = own.rows.map((row) => {
    const [match, second] = rowsAt.get(key(row.cells[here], factor)) ?? [];
    if (!match) {
      const problem = `${ages.file} has no row for the depth ${quoted(row.cells[here])}, and ages are not interpolated.`;
      throw cellError(
        own,
        row,
        here,
        `${problem} Add it there, in the same unit, or leave out the sample with --skip.`,
      );
    }
    if (second)
      throw cellError(ages, second, there, `${rowName(ages, match)} has this depth too. Keep one of them.`);
    return { ...match, cells: match.cells.with(0, row.cells[0]) };
  });
  note(`${ages.file}: its ${quoted(headings[1])} was matched with the core's ${quoted(headings[0])}.`);
  return { ...ages, rows };
}
