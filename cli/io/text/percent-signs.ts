// Cells such as `12%`, which a spreadsheet saves as it shows them.
import { isMissing } from '../missing.js';
import { holdsAbundances, isMatrix, type Task } from '../task.js';
import { cellError, quoted, type TextTable } from '../text-table.js';

const hasSign = (text: string): boolean => text.length > 1 && text.endsWith('%');

/** A bare 0.12 beside `12%` may be either, and a column of percentages among counts is no taxon. So all must have the sign. */
export function withoutPercentSigns(table: TextTable, task: Task): TextTable {
  if (!isMatrix(task)) return table;
  const signed = new Set<number>();
  for (const { cells } of table.rows)
    for (let column = 1; column < cells.length; column++) if (hasSign(cells[column])) signed.add(column);
  if (signed.size === 0) return table;
  const isBare = (text: string): boolean => !isMissing(text) && Math.abs(Number(text)) > 0;
  if (holdsAbundances(task)) {
    const bare = table.rows.flatMap(({ cells }) => cells.slice(1).find(isBare) ?? []).at(0);
    if (bare !== undefined) {
      const [column] = signed;
      const row = table.rows.find(({ cells }) => hasSign(cells[column]))!;
      const problem = `${quoted(row.cells[column])} is a percentage, but other abundances, such as ${quoted(bare)}, have no % sign.`;
      throw cellError(
        table,
        row,
        column,
        `${problem} Write them alike, or leave out the column with --skip.`,
      );
    }
  }
  for (const column of signed)
    if (table.rows.some(({ cells }) => isBare(cells[column]))) signed.delete(column);
  if (signed.size > 0) task.found.notes.push('% signs were dropped, so that 12% is 12.');
  const rows = table.rows.map(({ number, cells }) => ({
    number,
    cells: cells.map((text, column) =>
      signed.has(column) && hasSign(text) ? text.slice(0, -1).trimEnd() : text,
    ),
  }));
  return { ...table, rows };
}
