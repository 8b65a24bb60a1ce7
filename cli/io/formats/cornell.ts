// Cornell condensed, of DECORANA, TWINSPAN and CANOCO: a title, a Fortran format, lines of a sample's number with
// pairs of taxon number and abundance, a sample 0, and the names of taxa and samples, ten of eight characters a line.
import { InputError } from '../../../dsl/index.js';
import { counted } from '../../../models/wording.js';
import { quoted } from '../text-table.js';
import type { Line } from './archive-table.js';
import { clean } from './clean.js';
import { tidy } from './dataset.js';
import type { Contents, FormatChoices, Source } from './format.js';
import { type Field, parseFormat, readField } from './fortran.js';
import { reasonFromName } from './not-taxa.js';
import { checkSize, linesOf } from './size.js';

const [NAME_WIDTH, NAMES_PER_LINE] = [8, 10];

/** Punched cards were numbered from this column on. */
const CARD_NUMBER = 72;

interface Counts {
  /** By sample number. */
  readonly samples: Map<number, { line: number; abundances: Map<number, number> }>;
  readonly lastTaxon: number;
}

function readFields(file: string, lines: Line[]): { fields: Field[]; firstData: number } {
  const text = lines[1]?.text ?? '';
  const fields = parseFormat(text);
  if (
    !fields ||
    fields.length < 3 ||
    fields.length % 2 === 0 ||
    fields.some((f, i) => i % 2 === 1 && !f.whole)
  ) {
    throw new InputError(
      `${file}, row 2: ${quoted(text.trim())} is not the format of a Cornell condensed file, such as (I5,5(I5,F8.2)). ` +
        'Correct it, or save the table as condensed or as CSV.',
    );
  }
  // The number of pairs on a line follows the format, on its line or on the next.
  const onNextLine =
    !/^\s*\d+\s*$/.test(text.slice(text.lastIndexOf(')') + 1)) && /^\s*\d+\s*$/.test(lines[2]?.text ?? '');
  return { fields, firstData: onNextLine ? 3 : 2 };
}

function readCounts(
  file: string,
  lines: readonly Line[],
  fields: readonly Field[],
): Counts & { used: number } {
  const samples: Counts['samples'] = new Map();
  let lastTaxon = 0;
  for (const [index, { number, text }] of lines.entries()) {
    if (text.trim() === '') continue;
    const refuse = (problem: string): never => {
      throw new InputError(
        `${file}, row ${number}: ${problem}. Check that the row keeps to the columns of the format in row 2.`,
      );
    };
    const value = (field: Field): number => {
      const result = readField(text, field);
      if (result >= 0) return result;
      return refuse(
        `${quoted(text.slice(field.start, field.end))} from column ${field.start + 1} is not a number of 0 or more`,
      );
    };
    const sample = value(fields[0]);
    if (sample === 0) {
      if (/[1-9]/.test(text.slice(0, CARD_NUMBER))) refuse('the sample has no number');
      return { samples, lastTaxon, used: index + 1 };
    }
    const { end } = fields[fields.length - 1];
    if (/\S/.test(text.slice(end, Math.max(CARD_NUMBER, end + Number(end !== CARD_NUMBER)))))
      refuse('it is longer than the format');
    const entry = samples.get(sample) ?? { line: number, abundances: new Map<number, number>() };
    samples.set(sample, entry);
    for (let i = 1; i < fields.length && fields[i].start < text.length; i += 2) {
      const [taxon, abundance] = [value(fields[i]), value(fields[i + 1])];
      if (taxon === 0 && abundance === 0) continue;
      if (taxon === 0) refuse(`the abundance ${abundance} has no taxon`);
      if (entry.abundances.has(taxon)) refuse(`sample ${sample} has taxon ${taxon} twice`);
      entry.abundances.set(taxon, abundance);
      lastTaxon = Math.max(lastTaxon, taxon);
    }
    checkSize(file, samples.size, lastTaxon);
  }
  throw new InputError(
    `${file}: the counts do not end with a row for sample 0, so the file may be cut short. Copy it again.`,
  );
}

function namesOn(lines: readonly Line[]): string[] {
  const names = lines.flatMap(({ text }) =>
    Array.from({ length: NAMES_PER_LINE }, (_, i) => clean(text.slice(i * NAME_WIDTH, (i + 1) * NAME_WIDTH))),
  );
  return names.slice(0, names.findLastIndex(Boolean) + 1);
}

/** Nothing marks where the samples' names begin, so the lines must be as many as the highest numbers need. */
function readNames(file: string, title: string, lines: Line[], taxa: number, samples: number): string[][] {
  const filled = lines.slice(0, lines.findLastIndex(({ text }) => /[!-\uFFFF]/.test(text)) + 1);
  if (filled.length === 0) return [[], []];
  const linesFor = (count: number): number => Math.ceil(count / NAMES_PER_LINE);
  // Some programs start the title with the numbers of taxa and of samples.
  const stated = /^\s*(\d+)\s+(\d+)\s/.exec(`${title} `)?.slice(1).map(Number) ?? [];
  for (const [allTaxa, allSamples] of [[taxa, samples], stated]) {
    if (!(allTaxa >= taxa && allSamples >= samples)) continue;
    const split = linesFor(allTaxa);
    if (filled.length === split + linesFor(allSamples))
      return [namesOn(filled.slice(0, split)), namesOn(filled.slice(split))];
  }
  throw new InputError(
    `${file}, row ${filled[0].number}: the names of ${counted(taxa, 'taxon', 'taxa')} and ${counted(samples, 'sample')} ` +
      `need ${linesFor(taxa)} and ${linesFor(samples)} rows, and there are ${filled.length} in all. Give ten names of eight ` +
      'characters a row, or start the title with the numbers of taxa and of samples that are named.',
  );
}

export async function read({ file, text }: Source, choices: FormatChoices): Promise<Contents> {
  const lines = [...linesOf(file, text())];
  const { fields, firstData } = readFields(file, lines);
  const { samples, lastTaxon, used } = readCounts(file, lines.slice(firstData), fields);
  const order = [...samples].sort(([a], [b]) => a - b);
  const lastSample = order.at(-1)?.[0] ?? 0;
  const [taxa, labels] = readNames(file, lines[0].text, lines.slice(firstData + used), lastTaxon, lastSample);
  const width = Math.max(lastTaxon, taxa.length);
  checkSize(file, order.length, width);
  const variables = Array.from({ length: width }, (_, i) => ({
    name: taxa[i] || `taxon ${i + 1}`,
    reason: reasonFromName(taxa[i] ?? ''),
    values: order.map(([, { abundances }]) => String(abundances.get(i + 1) ?? 0)),
  }));
  const dataset = {
    numbers: order.map(([, { line }]) => line),
    labels: order.map(([sample]) => labels[sample - 1] || String(sample)),
    chronologies: [],
    variables,
    notes: taxa.length === 0 ? ['The file has no names, so taxa and samples go by their numbers.'] : [],
  };
  return tidy(file, dataset, choices);
}
