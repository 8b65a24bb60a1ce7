// A file of further proxies, one per row, whose columns are the flags of the first.
import type { Settings } from '../flags.js';
import { namesFile } from '../model-file/calibration.js';
import { nameKey } from './layout/names.js';
import { beside } from './read-table.js';
import { cellError, columnNames, quoted, type Row, type TextTable } from './text-table.js';

export interface ProxyEntry {
  readonly name: string;
  readonly model: string;
  readonly taxa: string;
  readonly env: string;
  readonly core: string;
  readonly ages?: string;
  readonly chronologies?: string;
  /** Its own names for the run's variables, in the same order. */
  readonly variable: readonly string[];
  readonly preset?: string;
  readonly set?: Settings;
}

const NEEDED = ['model', 'taxa', 'env', 'core'];
const COLUMNS = [...NEEDED, 'ages', 'chronologies', 'variable', 'preset', 'set'];
/** A name becomes part of the names of files. */
const PLAIN_NAME = /^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u;

function checkHeader(table: TextTable): void {
  const { header } = table;
  const names = columnNames(table);
  const layout = `Put the proxy's name first, then ${NEEDED.join(', ')}, and any of ${COLUMNS.slice(NEEDED.length).join(', ')}.`;
  const stray = names.findIndex((name) => !COLUMNS.includes(name));
  if (stray >= 0)
    throw cellError(table, header, stray + 1, `${quoted(names[stray])} is not known. ${layout}`);
  const missing = NEEDED.find((name) => !names.includes(name));
  if (missing) throw cellError(table, header, 0, `no later column is named '${missing}'. ${layout}`);
}

function toEntry(table: TextTable, row: Row, variables: readonly string[]): ProxyEntry {
  const columnOf = (name: string): number => table.header.cells.indexOf(name, 1);
  const cell = (name: string): string | undefined => row.cells[columnOf(name)] || undefined;
  const refuse = (name: string, problem: string): never => {
    throw cellError(table, row, columnOf(name), problem);
  };
  const needed = (name: string): string =>
    cell(name) ?? refuse(name, `it is blank. Give it as for --${name}.`);
  const [ages, chronologies] = [cell('ages'), cell('chronologies')];

  const own = cell('variable')?.split(',') ?? variables;
  if (own.length !== variables.length) {
    refuse(
      'variable',
      `give one name for each of ${variables.join(', ')}, in that order, or leave it blank.`,
    );
  }
  const set = (cell('set')?.split(/\s+/) ?? []).map((text): Settings[number] => {
    const equals = text.indexOf('=');
    if (equals < 1) refuse('set', `${quoted(text)} is not key=value. Put spaces only between settings.`);
    return [text.slice(0, equals), text.slice(equals + 1)];
  });
  const model = needed('model');
  return {
    name: row.cells[0],
    model: namesFile(model) ? beside(table, model) : model,
    taxa: beside(table, needed('taxa')),
    env: beside(table, needed('env')),
    core: beside(table, needed('core')),
    ages: ages && beside(table, ages),
    chronologies: chronologies && beside(table, chronologies),
    variable: own.map((name) => name.trim()),
    preset: cell('preset'),
    set,
  };
}

/** Paths are taken from the file's own folder. `first` is the name of the proxy that the flags describe. */
export function toProxyEntries(given: TextTable, first: string, variables: readonly string[]): ProxyEntry[] {
  const table = { ...given, header: { ...given.header, cells: given.header.cells.map(nameKey) } };
  checkHeader(table);
  // Case is ignored because some file systems ignore it.
  const taken = new Set([first.toLowerCase()]);
  return table.rows.map((row) => {
    const [name] = row.cells;
    if (!PLAIN_NAME.test(name)) {
      throw cellError(table, row, 0, `${quoted(name)} cannot name a proxy. Use letters, digits, - and _.`);
    }
    if (taken.has(name.toLowerCase())) {
      const problem = `another proxy is called ${quoted(name)}; that of --core is ${quoted(first)}. Rename this one.`;
      throw cellError(table, row, 0, problem);
    }
    taken.add(name.toLowerCase());
    return toEntry(table, row, variables);
  });
}
