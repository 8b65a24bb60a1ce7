// What the field's formats have in common, samples with depths, chronologies and variables, and its tidy table.
import { InputError } from '../../../dsl/index.js';
import { parseDecimal } from '../../../models/decimal.js';
import { counted, listNames } from '../../../models/wording.js';
import { quoted } from '../text-table.js';
import { choose, distinct, fold } from './choose.js';
import type { Series, Values, Variable } from './columns.js';
import type { Contents, FormatChoices, LeftOut } from './format.js';
import { ageColumn, depthHeading } from './scales.js';
import { checkSize } from './size.js';

export interface Dataset {
  /** A row number for each sample. */
  readonly numbers: readonly number[];
  readonly labels?: Values;
  readonly depth?: Series;
  readonly chronologies: readonly Series[];
  readonly defaultChronology?: string;
  readonly variables: readonly Variable[];
  readonly notes?: readonly string[];
}

/** Labels if each sample has its own, else depths, else ages, else numbers. */
function sampleNames({ numbers, labels, depth, chronologies }: Dataset, ages: Values | undefined): string[] {
  const complete = (values: Values = []): string[] | undefined => {
    const names = numbers.map((_, i) => values[i] ?? '');
    return names.includes('') ? undefined : names;
  };
  const years = complete(ages ?? chronologies[0]?.values)?.map((age) => age.replace(/\.0+$/, ''));
  const candidates = [complete(labels), complete(depth?.values), years].filter(
    (names) => names !== undefined,
  );
  const [first] = candidates;
  if (first && new Set(first).size === first.length) return first;
  return (
    complete(depth?.values) ??
    first ??
    numbers.map((_, i) => labels?.[i] || depth?.values[i] || `sample ${i + 1}`)
  );
}

function chooseChronology(file: string, dataset: Dataset, choices: FormatChoices): Series[] {
  const all = dataset.chronologies.filter(({ values }) => values.some(Boolean));
  const names = distinct(all.map(({ name }) => name));
  const named = all.map((series, i) => ({ ...series, name: names[i] }));
  if (all.length === 0 || (all.length > 1 && choices.agesOptional && choices.chronology === undefined))
    return [];
  const question = { file, flag: '--chronology', plural: 'chronologies', names };
  return [named[choose({ ...question, preferred: dataset.defaultChronology }, choices.chronology)]];
}

function checkNumbers(file: string, dataset: Dataset, what: string, { values }: Series): void {
  const wrong = values.findIndex((text) => text && Number.isNaN(parseDecimal(text)));
  if (wrong < 0) return;
  throw new InputError(
    `${file}: the ${what} ${quoted(values[wrong]!)} of sample ${wrong + 1} of ${dataset.numbers.length} is not a number. ` +
      'Write it in digits, or leave it blank.',
  );
}

export function tidy(file: string, dataset: Dataset, choices: FormatChoices): Contents {
  const { numbers, depth, variables } = dataset;
  checkSize(file, numbers.length, variables.length);
  const notes = [...(dataset.notes ?? [])];
  const keep = new Set(choices.keep?.map(fold));
  const stays = ({ name, group = name, reason }: Variable): boolean =>
    !reason || choices.measurements || keep.has(fold(name)) || keep.has(fold(group));
  const kept = variables.filter(stays);
  const leftOut: LeftOut[] = variables
    .filter((v) => !stays(v))
    .map(({ name, reason }) => ({ name, reason: reason! }));

  const scales: Variable[] = [];
  if (depth?.values.some(Boolean)) {
    checkNumbers(file, dataset, 'depth', depth);
    scales.push({ name: depthHeading(depth.unit), values: depth.values });
  }
  const [chronology] = chooseChronology(file, dataset, choices);
  if (chronology) checkNumbers(file, dataset, 'age', chronology);
  const ages = chronology && ageColumn(chronology);
  if (ages) scales.push(ages);
  if (ages?.note) notes.push(ages.note);

  const given = sampleNames(dataset, chronology?.values);
  const names = distinct(given);
  const renamed = names.filter((name, i) => name !== given[i]);
  if (renamed.length > 0) {
    notes.push(`Samples that share a name or a depth are kept apart, as ${listNames(renamed)}.`);
  }
  const columns = [...scales, ...kept];
  const rows = numbers.flatMap((number, i) => {
    if (choices.measurements || kept.some(({ values }) => values[i])) {
      return { number, cells: [names[i], ...columns.map(({ values }) => values[i] ?? '')] };
    }
    leftOut.push({ name: names[i], reason: 'a sample with no counts' });
    return [];
  });
  if (rows.length === 0 || columns.length === 0) {
    const cure =
      leftOut.length > 0 && kept.length === 0
        ? `Name any of ${listNames(leftOut.map(({ name }) => name))} with --keep if it is a taxon.`
        : 'Check that the file is complete.';
    throw new InputError(
      `${file}: there are no abundances in its ${counted(numbers.length, 'sample')}. ${cure}`,
    );
  }
  const header = { number: numbers[0] - 1, cells: distinct(['sample', ...columns.map(({ name }) => name)]) };
  const chronologies = distinct(
    dataset.chronologies.filter(({ values }) => values.some(Boolean)).map(({ name }) => name),
  );
  return {
    rows: [header, ...rows],
    tidy: true,
    chronology: chronology?.name,
    chronologies,
    radiocarbon: ages?.radiocarbon,
    leftOut,
    notes,
  };
}
