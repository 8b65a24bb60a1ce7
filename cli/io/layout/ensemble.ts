// An ensemble of chronologies may have no header, and no column that names its rows.
import { InputError } from '../../../dsl/index.js';
import { counted } from '../../../models/wording.js';
import type { Task } from '../task.js';
import { looksNumeric } from '../text/numbers.js';
import type { Row, TextTable } from '../text-table.js';
import { among } from './names.js';
import { allColumns, selectColumns } from './reshape.js';

/** Bclim's layout is bare rows of ages with space between them. Gives such rows the samples' names as a header. */
export function withSampleHeader(rows: readonly Row[], task: Task): readonly Row[] {
  const { columns: samples } = task.known;
  const { header } = task.choices;
  if (rows.length === 0 || (header ?? 0) > 0) return rows;
  const ages = rows[0].cells.filter(Boolean);
  if (header === undefined) {
    if (!looksNumeric(rows[0].cells[0]) || ages.filter(looksNumeric).length <= ages.length / 2) return rows;
    // Samples are often named by their depths. They may be named by their ages too, if that is the only row.
    if (rows.length > 1 && ages.filter(among(samples)).length > ages.length / 2) return rows;
    if (!/^\s$/.test(task.found.delimiter ?? '')) {
      throw new InputError(
        `${task.file}, row ${rows[0].number}: these numbers are not the samples' names, so they may be depths or a ` +
          `first chronology. Put the names there, or add ${task.flag('header', '0')} if there is no header.`,
      );
    }
  }
  const names = samples ?? ages.map((_, sample) => String(sample + 1));
  const trimmed = rows.map(({ number, cells }) => ({
    number,
    cells: cells.slice(0, cells.findLastIndex(Boolean) + 1),
  }));
  const wrong = trimmed.find(({ cells }) => cells.length !== names.length);
  if (wrong) {
    throw new InputError(
      `${task.file}, row ${wrong.number}: the chronology has ${counted(wrong.cells.length, 'age')}, but the core has ` +
        `${counted(names.length, 'sample')}. Give each row one age for each sample, in the same order.`,
    );
  }
  task.found.headerless = true;
  task.found.layout = 'columns';
  return [{ number: 0, cells: names }, ...trimmed];
}

const NO_SAMPLE = /^(draw|iteration|chronology|notes?|comments?|remarks?)$/i;

/** Leaves the chronologies unnamed if the first column is already a sample's, and drops later columns that are about them. */
export function withRowNames(whole: TextTable, { known, found }: Task): TextTable {
  const strays = whole.header.cells.filter(
    (name, column) => column > 0 && NO_SAMPLE.test(name) && !known.columns?.includes(name),
  );
  for (const name of strays) found.skipped.push({ name, reason: 'no sample' });
  const table = selectColumns(
    whole,
    allColumns(whole).filter((column) => column === 0 || !strays.includes(whole.header.cells[column])),
  );
  if (!found.headerless && !among(known.columns)(table.header.cells[0])) return table;
  const wider = selectColumns(table, [0, ...allColumns(table)]);
  const unnamed = ({ number, cells }: Row): Row => ({ number, cells: cells.with(0, '') });
  return { ...wider, header: unnamed(wider.header), rows: wider.rows.map(unnamed) };
}
