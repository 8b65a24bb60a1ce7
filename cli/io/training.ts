// A table of abundances and a table of the environment, joined by site name.
import { InputError } from '../../dsl/index.js';
import { parseDecimal } from '../../models/decimal.js';
import type { TrainingSet } from '../../models/index.js';
import { toAssemblages } from './assemblages.js';
import {
  cellError,
  columnNames,
  quoted,
  requireSamples,
  type Row,
  rowsBySample,
  type TextTable,
} from './text-table.js';

/** -99.9, -999, -9999 and their like. */
export const MISSING_CODE = /^-(99\.9+|9{3,}(\.9+|\.0+)?)$/;

function readValue(table: TextTable, row: Row, column: number): number {
  const text = row.cells[column];
  const value = parseDecimal(text);
  const refuse = (problem: string): InputError =>
    cellError(table, row, column, `${problem}, or delete the site from both files.`);
  if (text === '') throw refuse('the value is blank. Fill it in');
  if (Number.isNaN(value)) throw refuse(`${quoted(text)} is not a number. Write it in digits, such as 12.5`);
  if (MISSING_CODE.test(text)) {
    throw refuse(`${text} looks like a code for a missing value. Write ${text}e0 if it is a measurement`);
  }
  return value;
}

/** A column of text is the wrong variable, which no correction of one cell would mend. */
function requireNumbers(env: TextTable, column: number): void {
  const holdsNumbers = (place: number): boolean =>
    env.rows.some(({ cells }) => /^[+-]?[.,]?\d/.test(cells[place]));
  if (holdsNumbers(column)) return;
  const others = env.header.cells.filter((_, place) => place > 0 && holdsNumbers(place));
  const cure = others.length > 0 ? `Choose one of: ${others.join(', ')}.` : 'Give a number for each site.';
  throw cellError(env, env.header, column, `${quoted(env.header.cells[column])} holds no numbers. ${cure}`);
}

/** One training set for each variable, with the sites in the order of `taxa`. */
export function toTrainingSets(taxa: TextTable, env: TextTable, variables: readonly string[]): TrainingSet[] {
  const names = columnNames(env);
  const unknown = variables.find((variable) => !names.includes(variable));
  if (unknown !== undefined) {
    throw new InputError(
      `${env.file}, row ${env.header.number}: there is no variable ${quoted(unknown)}. Choose one of: ${names.join(', ')}.`,
    );
  }
  const assemblages = toAssemblages(taxa, variables);
  const sites = rowsBySample(env);
  requireSamples(taxa, env);
  requireSamples(env, taxa);

  return variables.map((variable) => {
    const column = names.indexOf(variable) + 1;
    requireNumbers(env, column);
    const environment = assemblages.samples.map((site) => readValue(env, sites.get(site)!, column));
    if (environment.every((value) => value === environment[0])) {
      throw new InputError(
        `${env.file}, column ${column + 1} (${quoted(variable)}): the value is ${environment[0]} in every row. ` +
          'Choose a variable that varies between sites.',
      );
    }
    return { ...assemblages, variable, environment };
  });
}
