// PANGAEA's tab-delimited text: a description in a comment, which lists a parameter for each column, and the table.
import { InputError } from '../../../dsl/index.js';
import { type ArchiveTable, checkComplete, type Column, splitTable, toDataset } from './archive-table.js';
import { choose } from './choose.js';
import { clean, unquoted } from './clean.js';
import { tidy } from './dataset.js';
import type { Contents, FormatChoices, Source } from './format.js';
import { checkSize, linesOf } from './size.js';

/** From `Globigerina bulloides [#] (G. bulloides) * PI: ... * COMMENT: ...`. */
interface Parameter {
  readonly name: string;
  readonly unit: string;
  readonly short: string;
  readonly comment: string;
}

const LABEL = /^(event( label)?|sample (id|code\/label|label)|station label)$/i;
const DEPTH = /^depth(, (sediment|composite|corrected|top|bottom).*)?$/i;
const AGE = /^(age|calendar age|age model|age, (calibrated|calendar|14C calibrated))$/i;
const WHOLE_GROUP =
  /^(foraminifera|diatoms?|pollen|spores|radiolarians?|ostracoda|coccoliths|dinoflagellate cysts?|counts?)(, (planktic|benthic))?$/i;

/** Where the bracket that ends the text opens. */
function opening(text: string, open: string, close: string): number {
  if (!text.endsWith(close)) return -1;
  for (let at = text.length - 1, depth = 0; at >= 0; at--) {
    if (text[at] === close) depth++;
    else if (text[at] === open && --depth === 0) return at;
  }
  return -1;
}

function parseParameter(line: string): Parameter {
  const [first, ...details] = unquoted(clean(line)).split(' * ');
  const peel = (text: string, open: string, close: string): [string, string] => {
    const at = opening(text, open, close);
    return at <= 0 ? [text, ''] : [text.slice(0, at).trim(), text.slice(at + 1, -1)];
  };
  const [long, short] = peel(first, '(', ')');
  const [name, unit] = peel(long, '[', ']');
  const comment = details.find((detail) => detail.startsWith('COMMENT: '))?.slice(9) ?? '';
  return { name, unit, short, comment };
}

function toColumn(parameter: Parameter, values: string[], all: readonly Parameter[]): Column {
  const { name, unit, comment } = parameter;
  const column = { name, unit, values };
  if (LABEL.test(name)) return { ...column, role: 'label' };
  if (DEPTH.test(name)) return { ...column, role: 'depth' };
  if (AGE.test(name)) {
    // Only their comments tell two age models apart.
    const twin = comment && all.some((other) => other !== parameter && other.name === name);
    return { ...column, role: 'age', name: twin ? `${name}: ${comment.slice(0, 50)}` : name };
  }
  // A lumped taxon whose parts the file lacks is no double count.
  const isPart = (other: Parameter): boolean =>
    other !== parameter && [other.name, other.short].some((part) => part && comment.includes(part));
  const variable = { ...column, role: 'variable' } as const;
  if (/^(sum|total) of/i.test(comment) && all.some(isPart)) return { ...variable, reason: 'a sum' };
  if (/\bfragments?\b/i.test(name)) return { ...variable, reason: 'fragments' };
  if (/\bratio\b/i.test(name)) return { ...variable, reason: 'a ratio' };
  return WHOLE_GROUP.test(name) ? { ...variable, reason: 'a count of a whole group' } : variable;
}

/** The events, if they are cores and not one sample each. */
function coresOf(columns: readonly Column[]): { events: Column['values']; names: string[] } | undefined {
  const events = columns.find(({ name }) => /^event/i.test(name))?.values;
  const depths = columns.find(({ role }) => role === 'depth' || role === 'age')?.values;
  if (!events || !depths) return undefined;
  const names = [...new Set(events)] as string[];
  const levels = new Set(events.map((event, i) => `${event}\t${depths[i]}`));
  return names.length > 1 && levels.size > names.length ? { events, names } : undefined;
}

function columnsOf(file: string, parameters: readonly Parameter[], table: ArchiveTable): Column[] {
  const { headings } = table;
  const matches = (heading: string, { short, name }: Parameter): boolean =>
    heading.startsWith(short || name) || heading.startsWith(name);
  // A download may begin with columns from the events, which are not among the parameters.
  const extra = headings.length - parameters.length;
  if (extra < 0 || !parameters.every((parameter, i) => matches(headings[extra + i], parameter))) {
    throw new InputError(
      `${file}: the columns are not those that its description lists under Parameter(s). Download the file again, ` +
        'or delete the description to read it as a plain table.',
    );
  }
  const all = [...headings.slice(0, extra).map(parseParameter), ...parameters];
  const columns = all.map((parameter, i) => toColumn(parameter, table.columns[i], all));
  // Names of samples come before those of events, and a sample's own depth before its top or bottom.
  const late = ({ name }: Column): number => Number(/^(event|station|depth, (top|bottom))/i.test(name));
  return columns.sort((a, b) => late(a) - late(b));
}

export async function read({ file, text }: Source, choices: FormatChoices): Promise<Contents> {
  const whole = text();
  const lines = linesOf(file, whole);
  const parameters: Parameter[] = [];
  let listing = false;
  for (let line = lines.next().value; line && !/^"?\*\//.test(line.text); line = lines.next().value) {
    const key = unquoted(line.text.split('\t', 1)[0]);
    if (key !== '') listing = key === 'Parameter(s):';
    const entry = listing ? line.text.slice(line.text.indexOf('\t') + 1).trim() : '';
    // Each parameter is compared with every other.
    if (entry) checkSize(file, parameters.push(parseParameter(entry)), parameters.length);
  }
  const table = splitTable(file, lines);
  checkComplete(file, whole, table);
  const columns = columnsOf(file, parameters, table);
  const cores = coresOf(columns);
  if (!cores) return tidy(file, toDataset(table.numbers, columns, false), choices);

  const sheet =
    cores.names[choose({ file, flag: '--sheet', plural: 'cores', names: cores.names }, choices.sheet)];
  const ofCore = <T>(values: readonly T[]): T[] => values.filter((_, i) => cores.events[i] === sheet);
  const chosen = columns.map((column) => ({ ...column, values: ofCore(column.values) }));
  return {
    ...tidy(file, toDataset(ofCore(table.numbers), chosen, false), choices),
    sheet,
    sheets: cores.names,
  };
}
