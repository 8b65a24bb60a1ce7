// A download from Neotoma's API, version 2 (/v2.0/data/downloads/ID).
import * as z from 'zod';
import { InputError } from '../../../dsl/index.js';
import { quoted } from '../text-table.js';
import { choose } from './choose.js';
import { clean } from './clean.js';
import type { Series } from './columns.js';
import { type Dataset, tidy } from './dataset.js';
import type { Contents, FormatChoices, Source } from './format.js';
import { parseJson } from './json.js';
import { classify, type Described, pollenSumNotes } from './not-taxa.js';
import { checkSize } from './size.js';

const Text = z
  .union([z.string(), z.number()])
  .nullish()
  .transform((value) => clean(String(value ?? '')));
const List = z.array(z.unknown());

// Lists are checked item by item, so that a damaged file stops at its first mistake.
const Datum = z.object({
  variablename: z.string().trim().min(1).transform(clean),
  value: Text,
  units: Text,
  element: Text,
  context: Text,
  ecologicalgroup: Text,
});
const Age = z.object({ age: Text, agetype: Text, chronologyid: Text, chronologyname: Text });
const Sample = z.object({
  depth: Text,
  samplename: Text,
  analysisunitname: Text,
  ages: List.nullish(),
  datum: List.nullish(),
});
const Holder = z.object({
  dataset: z.object({ datasetid: Text, samples: List.nullish() }).nullish(),
  defaultchronology: Text,
});
const Entry = z.object({ site: Holder.extend({ collectionunit: Holder.nullish() }) });

const CURE =
  'Give the JSON of api.neotomadb.org/v2.0/data/downloads/ID, with the number of the dataset as ID.';

function checked<T>(file: string, place: string, schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const field = result.error.issues[0].path.join('.');
  const problem = field ? `${place} has no valid ${quoted(field)}` : `${place} is not what Neotoma writes`;
  throw new InputError(`${file}: this JSON is not a Neotoma download (${problem}). ${CURE}`);
}

type Filling<T> = T & { values: string[] };

function gather(file: string, list: readonly unknown[], defaultId: string): Dataset {
  checkSize(file, list.length, 1);
  const samples = list.map((sample, i) => checked(file, `sample ${i + 1}`, Sample, sample));
  // The database gives samples in no particular order.
  if (samples.every(({ depth }) => depth)) samples.sort((a, b) => Number(a.depth) - Number(b.depth));
  const described = new Map<string, Filling<Described>>();
  const chronologies = new Map<string, Filling<Series>>();
  samples.forEach((sample, i) => {
    const place = sample.depth ? `the sample at ${quoted(sample.depth)}` : `sample ${i + 1}`;
    for (const item of sample.datum ?? []) {
      const datum = checked(file, `a count of ${place}`, Datum, item);
      const { variablename: name, element, units: unit, context, ecologicalgroup: group } = datum;
      const key = JSON.stringify([name, element, unit, context]);
      const variable = described.get(key) ?? { name, element, unit, context, group, values: [] };
      checkSize(file, samples.length, described.set(key, variable).size);
      if (variable.values[i] !== undefined && variable.values[i] !== datum.value) {
        throw new InputError(`${file}: ${place} has two different values for ${quoted(name)}. Delete one.`);
      }
      variable.values[i] = datum.value;
    }
    for (const item of sample.ages ?? []) {
      const {
        age,
        agetype: unit,
        chronologyid: id,
        chronologyname,
      } = checked(file, `an age of ${place}`, Age, item);
      if (age === '') continue;
      const key = id || chronologyname;
      const series = chronologies.get(key) ?? { name: chronologyname || id || 'age', unit, values: [] };
      checkSize(file, samples.length, chronologies.set(key, series).size);
      series.values[i] = age;
    }
  });
  const variables = classify([...described.values()]);
  return {
    numbers: samples.map((_, i) => i + 2),
    labels: samples.map(({ samplename, analysisunitname, depth }) => samplename || depth || analysisunitname),
    depth: { name: 'depth', unit: 'cm', values: samples.map(({ depth }) => depth) },
    chronologies: [...chronologies.values()],
    defaultChronology: chronologies.get(defaultId)?.name,
    variables,
    notes: pollenSumNotes(variables),
  };
}

export async function read({ file, text }: Source, choices: FormatChoices): Promise<Contents> {
  const outer = parseJson(file, text());
  // R writes a response that it has not parsed as one string.
  const json = typeof outer === 'string' ? parseJson(file, outer) : outer;
  const entries = Array.isArray(json) ? json : checked(file, 'it', z.object({ data: List }), json).data;
  const datasets = entries.flatMap((entry, i) => {
    const { site } = checked(file, `entry ${i + 1}`, Entry, entry);
    const dataset = site.collectionunit?.dataset ?? site.dataset;
    const defaultId = site.collectionunit?.defaultchronology || site.defaultchronology;
    return dataset?.samples?.length
      ? { name: dataset.datasetid || String(i + 1), samples: dataset.samples, defaultId }
      : [];
  });
  if (datasets.length === 0) throw new InputError(`${file}: this JSON holds no samples. ${CURE}`);
  const names = datasets.map(({ name }) => name);
  const answer = names.length > 1 ? choices.sheet : undefined;
  const { name, samples, defaultId } =
    datasets[choose({ file, flag: '--sheet', plural: 'datasets', names }, answer)];
  const contents = tidy(file, gather(file, samples, defaultId), choices);
  return names.length > 1 ? { ...contents, sheet: name, sheets: names } : contents;
}
