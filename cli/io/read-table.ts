// A file's cells as text, with a row for each sample and plain numbers. Everything that reads a table goes through `readTable`.
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../dsl/index.js';
import { recogniseFormat } from './formats/index.js';
import { withRowNames, withSampleHeader } from './layout/ensemble.js';
import { fromHeaderOn } from './layout/header.js';
import { warnOfTwins, withKnownSpelling } from './layout/names.js';
import { orient } from './layout/orientation.js';
import {
  onlyTaxa,
  withoutCodes,
  withoutEmptyColumns,
  withoutSkipped,
  withoutSummaries,
} from './layout/strays.js';
import { readInput } from './read-input.js';
import type { Request } from './reading.js';
import { holdsAbundances, startTask, type Task } from './task.js';
import { splitRows } from './text/delimited.js';
import { decode } from './text/encoding.js';
import { withPlainNumbers } from './text/numbers.js';
import { checkTextSize } from './text/size.js';
import type { Row, TextTable } from './text-table.js';

/** A path that a table gives, which starts from the table's own folder. */
export const beside = (table: TextTable, path: string): string =>
  isAbsolute(path) ? path : join(dirname(table.file), path);

interface Cells {
  readonly rows: readonly Row[];
  /** The header is first, and each later row is a sample. */
  readonly tidy: boolean;
  /** No number can have a comma in it. */
  readonly plain: boolean;
}

async function readCells(bytes: Uint8Array, task: Task): Promise<Cells> {
  const { file, kind, choices, known, found } = task;
  const format = recogniseFormat(bytes);
  if (!format) {
    checkTextSize(file, bytes);
    const text = decode(bytes, task);
    const rows = splitRows(text, task);
    const plain = found.delimiter === ',' && choices.decimal !== ',' && !/"[^"\n,]*\d,\d|",\d+"/.test(text);
    return { rows, tidy: false, plain };
  }
  const agesOptional = known.agesOptional ?? !['core', 'ages', 'series'].includes(kind);
  const source = { file, bytes, text: () => decode(bytes, task) };
  const { rows, tidy, leftOut, notes, sheet, sheets, chronology, chronologies, radiocarbon } =
    await format.read(source, {
      ...choices,
      agesOptional,
      measurements: !holdsAbundances(task),
    });
  Object.assign(found, { format: format.name, sheet, sheets, chronology, chronologies });
  for (const each of leftOut) found.skipped.push(each);
  for (const note of notes) found.notes.push(note);
  if (radiocarbon && (!agesOptional || known.agesShown)) {
    found.radiocarbon = true;
    found.warnings.push(
      `the ages of '${chronology}' are radiocarbon years, not calendar years. They are used uncalibrated, so dates and ` +
        'rates of change are distorted. Choose a calibrated chronology with --chronology, or give one with --ages.',
    );
  }
  return { rows, tidy, plain: tidy };
}

function requireData(table: TextTable, task: Task): TextTable {
  const { file, header, rows } = table;
  if (rows.length === 0 || header.cells.length === 0)
    throw new InputError(`${file}: there are no data. Give a header row, and then a row for each sample.`);
  if (header.cells.length > 1 || task.kind === 'list' || task.found.headerless) return table;
  throw new InputError(
    `${file}, row ${header.number}: there is only one column${holdsAbundances(task) ? ', and so no taxa' : ''}. Give the ` +
      `samples' names and their values, or name the separator with ${task.flag('delimiter', 'NAME')}.`,
  );
}

export async function readTable(file: string, request: Request = {}): Promise<TextTable> {
  const ensemble = request.kind === 'chronologies';
  // An ensemble has a column for each sample.
  const task = startTask(
    file,
    ensemble ? { ...request, known: { columns: request.known?.samples } } : request,
  );
  const { bytes, fingerprint } = readInput(file);
  const cells = await readCells(bytes, task);
  const typed = ensemble ? withSampleHeader(cells.rows, task) : cells.rows;
  const settled = cells.tidy || task.found.headerless;
  const lines = settled ? typed : fromHeaderOn(typed, task);
  const [header, rows] = [lines.at(0) ?? { number: 1, cells: [] }, lines.slice(1)];

  const steps = [
    withoutEmptyColumns,
    withoutSkipped,
    requireData,
    // Turning a table brings other names into its header and its first column.
    ...(settled ? [] : [orient, withoutSkipped]),
    ...(ensemble ? [withRowNames] : []),
    withoutSummaries,
    ...(cells.plain ? [] : [withPlainNumbers]),
    withoutCodes,
    withKnownSpelling,
    onlyTaxa,
    requireData,
  ];
  const start: TextTable = {
    file,
    input: request.input,
    sha256: fingerprint.sha256,
    header,
    rows,
    reading: task.found,
  };
  const table = steps.reduce((each, step) => step(each, task), start);
  task.found.decimal ??= '.';
  if (holdsAbundances(task)) warnOfTwins(table, task);
  return table;
}
