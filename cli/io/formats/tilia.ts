// Tilia's XML (.tlx): a spreadsheet with a column per sample. Row 1 has the depths and row 2 the names.
import { InputError } from '../../../dsl/index.js';
import { parseDecimal } from '../../../models/decimal.js';
import { quoted } from '../text-table.js';
import { choose } from './choose.js';
import { clean, withPoint } from './clean.js';
import type { Series, Values } from './columns.js';
import { tidy } from './dataset.js';
import type { Contents, FormatChoices, Source } from './format.js';
import { classify, type Described, pollenSumNotes } from './not-taxa.js';
import { checkSize } from './size.js';
import { scanXml } from './xml.js';

const COLUMN = { code: 1, name: 2, element: 3, unit: 4, context: 5, group: 7, firstSample: 8 };

interface Sheet {
  readonly name: string;
  /** Filled cells by row, then by column. */
  readonly rows: Map<number, Map<number, string>>;
  readonly columns: Set<number>;
}

type AgeModel = Partial<Record<'ChronNumber' | 'ChronologyName' | 'AgeUnits' | 'Default', string>>;

function scan(file: string, xml: string): { sheets: Sheet[]; models: AgeModel[] } {
  const sheets: Sheet[] = [];
  const models: AgeModel[] = [];
  let [row, column] = [0, 0];
  const place = (what: string, text = ''): number => {
    if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
    throw new InputError(`${file}: a ${what} has the number ${quoted(text)}. Save the file again in Tilia.`);
  };
  scanXml(file, xml, {
    open(name, attribute) {
      if (name === 'SpreadSheet') {
        checkSize(
          file,
          1,
          sheets.push({ name: attribute('name') ?? 'Data', rows: new Map(), columns: new Set() }),
        );
      } else if (name === 'AgeModel') checkSize(file, 1, models.push({}));
      else if (name === 'Col') column = place('column', attribute('ID'));
      else if (name === 'cell') row = place('row', attribute('row'));
    },
    close(name, raw, path) {
      if (path.at(-2) === 'AgeModel' && /^(ChronNumber|ChronologyName|AgeUnits|Default)$/.test(name)) {
        models.at(-1)![name as keyof AgeModel] = clean(raw);
      }
      if ((name !== 'text' && name !== 'value') || path.slice(-4, -1).join() !== 'SpreadSheet,Col,cell')
        return;
      const text = name === 'value' ? withPoint(raw.trim()) : clean(raw);
      if (text === '') return;
      const { rows, columns } = sheets.at(-1)!;
      const cells = rows.get(row) ?? new Map<number, string>();
      if (cells.has(column)) {
        throw new InputError(
          `${file}, row ${row}, column ${column}: the cell is there twice. Save the file again in Tilia.`,
        );
      }
      rows.set(row, cells.set(column, text));
      checkSize(file, columns.add(column).size, rows.size);
    },
  });
  return { sheets: sheets.filter(({ rows }) => rows.size > 0), models };
}

export async function read({ file, text }: Source, choices: FormatChoices): Promise<Contents> {
  const { sheets, models } = scan(file, text());
  if (sheets.length === 0)
    throw new InputError(`${file}: this Tilia file has no counts. Check that it is the right one.`);
  const names = sheets.map(({ name }) => name);
  // Tilia computes its other sheets from this one.
  const answer = names.length > 1 ? (choices.sheet ?? names.find((name) => name === 'Data')) : undefined;
  const sheet = sheets[choose({ file, flag: '--sheet', plural: 'sheets', names }, answer)];
  const samples = [...sheet.columns].filter((column) => column >= COLUMN.firstSample).sort((a, b) => a - b);
  const across = (row: number): Values => samples.map((column) => sheet.rows.get(row)?.get(column));

  const modelOf = new Map(models.map((model) => [model.ChronNumber, model]));
  const chronologies: Series[] = [];
  const described: Described[] = [];
  let [depths, labels] = [across(1), across(2)];
  let defaultChronology: string | undefined;
  // Surface samples have names where a core has depths.
  if (depths.every((depth) => Number.isNaN(parseDecimal(depth ?? '')))) {
    [depths, labels] = [[], labels.some(Boolean) ? labels : depths];
  }
  for (const [row, cells] of [...sheet.rows].filter(([row]) => row > 2).sort(([a], [b]) => a - b)) {
    const cell = (key: keyof typeof COLUMN): string => cells.get(COLUMN[key]) ?? '';
    const [code, values] = [cell('code'), across(row)];
    const chronology = /^#Chron(\d+)$/i.exec(code);
    if (chronology) {
      const model = modelOf.get(chronology[1]);
      const name = cell('name') || model?.ChronologyName || code;
      chronologies.push({ name, unit: model?.AgeUnits || cell('unit'), values });
      if (model?.Default === 'True') defaultChronology = name;
    } else if (/^#Depth$/i.test(code) && !depths.some(Boolean)) depths = values;
    else if (/^#(Samp\.Name|Anal\.Unit)$/i.test(code) && !labels.some(Boolean)) labels = values;
    else if (!code.startsWith('#') && values.some(Boolean)) {
      const name = cell('name') || code;
      if (name === '')
        throw new InputError(
          `${file}, row ${row}: the counts have no name. Name the row in Tilia, or delete it.`,
        );
      described.push({
        name: /^S?SUM\(/i.test(code) && name !== code ? `${name}, ${code}` : name,
        element: cell('element'),
        unit: cell('unit'),
        context: cell('context'),
        group: cell('group'),
        values,
      });
    }
  }
  const variables = classify(described);
  const dataset = {
    numbers: samples.map((_, i) => i + 2),
    depth: { name: 'depth', unit: 'cm', values: depths },
    notes: pollenSumNotes(variables),
    labels,
    chronologies,
    defaultChronology,
    variables,
  };
  return { ...tidy(file, dataset, choices), sheet: sheet.name, sheets: names };
}
