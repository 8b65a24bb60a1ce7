// A finished run, as a report sees it: from its folder alone.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { unguard } from '../io/formula-guard.js';
import { tableSuffix } from '../io/table-suffix.js';
import { readRecord, type RunRecord } from './record.js';

export interface Row {
  /** Empty if there is no such column. */
  text(column: string): string;
  /** NaN if the cell is empty, or there is no such column. */
  number(column: string): number;
}

export interface RunTable {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

export interface Run {
  /** run.json. */
  readonly record: RunRecord;
  /** Such as `reconstruct` or `compare models`. */
  readonly command: string;
  /** The sample that `varve report --sample` chose. */
  readonly sample?: string;
  /** NAME.csv, if the run has it. With a variable, NAME-VARIABLE.csv is tried first; rows are never filtered. */
  table(name: string, variable?: string): RunTable | undefined;
  /** Any of `record.files` as text, for one that is too big to parse whole. */
  text(file: string): string | undefined;
}

class StoredRow implements Row {
  constructor(
    private readonly places: ReadonlyMap<string, number>,
    private readonly cells: readonly string[],
  ) {}

  text(column: string): string {
    return unguard(this.cells[this.places.get(column) ?? -1] ?? '');
  }

  number(column: string): number {
    return Number(this.cells[this.places.get(column) ?? -1] || NaN);
  }
}

export function parseTable(text: string, comments: string | false = false): RunTable {
  const [header = [], ...rows] = Papa.parse<string[]>(text, {
    delimiter: ',',
    skipEmptyLines: true,
    comments,
  }).data;
  const columns = header.map(unguard);
  const places = new Map(columns.map((column, place) => [column, place]));
  return { columns, rows: rows.map((cells) => new StoredRow(places, cells)) };
}

/** The rows for each value of a column, in order of appearance. Without that column, all are under ''. */
export function groupRows(rows: readonly Row[], column: string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = row.text(column);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(row);
  }
  return groups;
}

export function readRun(folder: string, sample?: string): Run {
  const record = readRecord(folder);
  const tables = new Map<string, RunTable | undefined>();

  function text(file: string): string | undefined {
    const path = join(folder, file);
    return record.files.includes(file) && existsSync(path) ? readFileSync(path, 'utf8') : undefined;
  }

  function load(name: string): RunTable | undefined {
    if (!tables.has(name)) {
      const content = text(`${name}.csv`);
      // Only Stan's files have comments. Elsewhere a sample's name may start with #.
      const comments = /^chain-\d+$/.test(name) && '#';
      tables.set(name, content === undefined ? undefined : parseTable(content, comments));
    }
    return tables.get(name);
  }

  const [, first, second] = record.command;
  return {
    record,
    command: first === 'compare' ? `compare ${second}` : first,
    sample,
    table: (name, variable) => load(name + tableSuffix(variable, record.variables)) ?? load(name),
    text,
  };
}
