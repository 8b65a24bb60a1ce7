// The text template of NOAA's World Data Service for Paleoclimatology: lines with #, and then the table.
import { InputError } from '../../../dsl/index.js';
import { parseDecimal } from '../../../models/decimal.js';
import { checkComplete, type Column, type Line, splitTable, toDataset } from './archive-table.js';
import { clean, unquoted } from './clean.js';
import { tidy } from './dataset.js';
import type { Contents, FormatChoices, Source } from './format.js';
import { checkSize, linesOf } from './size.js';

interface Description {
  /** By short name: what, material, error, units, seasonality, archive, detail, method, and C or N. */
  readonly variables: Map<string, string[]>;
  /** Codes that are numbers are kept as numbers, since -999 may be written -999.0. */
  readonly missing: ReadonlySet<string | number>;
  readonly timeUnit: string;
  readonly data: Line[];
}

const codeOf = (text: string): string | number => (Number.isNaN(parseDecimal(text)) ? text : Number(text));

function describe(file: string, text: string): Description {
  const variables = new Map<string, string[]>();
  let missing = new Set<string | number>();
  let data: Line[] = [];
  let [timeUnit, inData] = ['', false];
  for (const line of linesOf(file, text)) {
    const comment = /^"?#/.test(line.text) ? clean(line.text.slice(0, 2000)).replace(/^"/, '') : undefined;
    if (comment === undefined) {
      if (line.text.trim() !== '') data.push(line);
      continue;
    }
    // An abstract or a chronology may have lines without #, so only those after the heading of the data count.
    if (!inData) data = [];
    inData ||= /^#\s*Data:?\s*$|^#\s*Data lines follow/i.test(comment);
    const variable = /^##\s*(\S[^\t]*)\t(.*)/.exec(comment) ?? /^##\s*(\S+) (.*)/.exec(comment);
    if (variable)
      variables.set(
        variable[1].trim(),
        unquoted(variable[2])
          .split(',')
          .map((part) => part.trim()),
      );
    checkSize(file, 1, variables.size);
    const codes = /^#\s*Missing[ _]Values?:(.*)/i.exec(comment)?.[1];
    if (codes !== undefined) missing = new Set(codes.match(/[^\s,;"']+/g)?.map(codeOf));
    timeUnit = /^#\s*Time_Unit:(.*)/i.exec(comment)?.[1].trim() ?? timeUnit;
  }
  if (data.length > 0) return { variables, missing, timeUnit, data };
  throw new InputError(`${file}: no table follows the lines with #. Download the file again.`);
}

const UNCERTAINTY = /err|uncert|sigma|(?<![a-z])(sd|min|max|old|young|upper|lower|lo|hi)/i;

function toColumn(name: string, cells: string[], { variables, missing, timeUnit }: Description): Column {
  const [what = '', , error = '', unit = '', , , , , type] = variables.get(name) ?? [];
  const isMissing = (cell: string): boolean => missing.has(codeOf(cell)) || /^(NaN|NA)$/i.test(cell);
  const marked = (mark: string): string[] => cells.map((cell) => (isMissing(cell) ? mark : cell));
  const is = (pattern: RegExp): boolean => pattern.test(name) || pattern.test(what);
  const suffix = name.replace(/[_()[\]]/g, ' ');
  const variable = { name, unit, role: 'variable', values: marked('NA') } as const;
  if (is(/^depth(?![a-z])/i)) return { name, role: 'depth', unit: unit || suffix, values: marked('') };
  if (is(/^(age|year|yr)(?![a-z])|^(age|year|yr)(AD|CE|BP)$/i)) {
    if (error || UNCERTAINTY.test(name)) return { ...variable, reason: 'the uncertainty of an age' };
    const ownUnit = /bp|ad\b|ce\b|ka|kyr|b2k/i.test(suffix) ? suffix : timeUnit;
    return {
      name,
      role: 'age',
      unit: unit && !/^(years?|yrs?)$/i.test(unit) ? unit : ownUnit,
      values: marked(''),
    };
  }
  if (is(/^(sample|samp|site)(?![a-z])[ _]?(id|name|code|identification)?$|^sampleid$/i)) {
    return { name, role: 'label', unit, values: cells };
  }
  if (type === 'C') return { ...variable, reason: 'text' };
  return error ? { ...variable, reason: 'an uncertainty' } : variable;
}

export async function read({ file, text }: Source, choices: FormatChoices): Promise<Contents> {
  const whole = text();
  const description = describe(file, whole);
  const table = splitTable(
    file,
    description.data,
    description.data[0].text.trim().includes('\t') ? '\t' : /\s+/,
  );
  checkComplete(file, whole, table);
  const columns = table.headings.map((name, i) => toColumn(name, table.columns[i], description));
  return tidy(file, toDataset(table.numbers, columns, true), choices);
}
