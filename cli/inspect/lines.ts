// An inspection for people to read.
import { counted, listNames, rounded } from '../../models/wording.js';
import type { Role } from '../commands/inspect-flags.js';
import { renamingText } from '../io/names/rename.js';
import type { Layout } from '../io/reading.js';
import { delimiterName } from '../reading-flags.js';
import { alignColumns } from '../terminal.js';
import type { Abundances, Column, Inspection, SiteMatch, Span, TaxonMatch } from './inspection.js';

type Cells = readonly string[];

const ROLES: Readonly<Record<Role, string>> = {
  core: 'abundances',
  taxa: 'training abundances',
  env: 'the environment',
  ages: 'depths and ages',
  series: 'a dated series',
  chronologies: 'an ensemble of chronologies',
};

const LAYOUTS: Readonly<Record<Layout, string>> = {
  rows: 'a row per sample',
  columns: 'a column per sample',
  long: 'long, with a row per value',
};

const AGE_UNITS: Readonly<Record<NonNullable<Column['ageUnit']>, string>> = {
  years: 'years before 1950',
  ka: 'thousands of years before 1950',
  ad: 'years AD',
  b2k: 'years before 2000',
  unstated: 'no unit stated',
  year: 'years, AD or BP',
};

const COLUMNS_SHOWN = 40;

const spanText = ({ min, max }: Span): string =>
  rounded(min) === rounded(max) ? rounded(min) : `${rounded(min)} to ${rounded(max)}`;
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const countOf = (names: Cells, limit?: number): string => `${names.length}: ${listNames(names, limit)}`;
const ifAny = (label: string, names: Cells): Cells[] => (names.length > 0 ? [[label, countOf(names)]] : []);

const section = (heading: string, rows: readonly Cells[]): string[] =>
  rows.length > 0 ? ['', heading, ...alignColumns(rows).map((line) => `  ${line}`)] : [];

function formatText({ format, encoding, delimiter, decimal }: Inspection): string {
  const parts = [
    format,
    encoding,
    delimiter && `${delimiterName(delimiter)} between cells`,
    delimiter && decimal && `decimal ${decimal === '.' ? 'point' : 'comma'}`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** What was taken of several, and what else could be. */
function choiceRows(label: string, flag: string, chosen?: string, all: Cells = []): Cells[] {
  const others = all.filter((name) => name !== chosen);
  const parts = [
    chosen === undefined ? 'none chosen' : `'${chosen}'`,
    ...(others.length > 0 ? [`${flag} can choose ${listNames(others, 10)}`] : []),
  ];
  return chosen === undefined && others.length === 0 ? [] : [[label, parts.join('; ')]];
}

const abundanceRows = ({ taxa, units, rowTotals, absentTaxa, emptySamples }: Abundances): Cells[] => [
  ['Taxa', countOf(taxa, 3)],
  ['Units', `${units}, to judge by the row totals (${spanText(rowTotals)})`],
  ...ifAny('Taxa never present', absentTaxa),
  ...ifAny('Empty samples', emptySamples),
];

function columnRows(columns: readonly Column[]): Cells[] {
  const rows = columns.slice(0, COLUMNS_SHOWN).map(({ name, ageUnit, missing, text, min, max }) => {
    const parts = [
      min !== undefined && max !== undefined && spanText({ min, max }),
      ageUnit && AGE_UNITS[ageUnit],
      text > 0 && `${counted(text, 'cell')} of text`,
      missing > 0 && `${missing} missing`,
    ];
    return [name, parts.filter(Boolean).join('; ')];
  });
  return columns.length > rows.length ? [...rows, [`and ${columns.length - rows.length} more`]] : rows;
}

function taxonLines({ training, known, unknown, unknownShares }: TaxonMatch, samples: Cells): string[] {
  const shares = unknownShares.filter((share) => share !== null);
  const most = shares.reduce((largest, share) => Math.max(largest, share), 0);
  const mean = shares.reduce((sum, share) => sum + share, 0) / shares.length;
  const worst = samples[unknownShares.indexOf(most)];
  const amount = `${percent(mean)} of a sample on average, and at most ${percent(most)} ('${worst}')`;
  const rows = unknown.map(({ taxon, maxShare, candidates, reason }) => [
    taxon,
    percent(maxShare),
    candidates ? `${listNames(candidates, 3)} (${reason})` : '',
  ]);
  const advice =
    "Near matches are not applied. To accept one, list it in a --synonyms file, under 'from' and 'to'.";
  return [
    ...section(`Match with ${training}`, [
      ['Known', `${known.length} of the ${counted(known.length + unknown.length, 'taxon', 'taxa')} present`],
      ['Unknown', unknown.length > 0 ? amount : 'none'],
    ]),
    ...section('Unknown taxa', rows.length > 0 ? [['taxon', 'largest share', 'near match'], ...rows] : []),
    ...(unknown.some(({ candidates }) => candidates) ? ['', advice] : []),
  ];
}

const siteLines = ({ training, onlyHere, onlyInTraining }: SiteMatch, samples: Cells): string[] =>
  section(`Match with ${training}`, [
    ['Sites in both', String(samples.length - onlyHere.length)],
    ...ifAny('Only here', onlyHere),
    ...ifAny('Only there', onlyInTraining),
  ]);

export function inspectionLines(inspection: Inspection): string[] {
  const { file, samples, abundances, columns, skipped, taxonMatch, siteMatch, notes, warnings } = inspection;
  const alone = (texts: Cells = []): Cells[] => texts.map((text) => [text]);
  return [
    ...section(file, [
      ['Read as', `${ROLES[inspection.as]} (--as ${inspection.as})`],
      ['Format', formatText(inspection)],
      ...choiceRows('Sheet', '--sheet', inspection.sheet, inspection.sheets),
      ...choiceRows('Chronology', '--chronology', inspection.chronology, inspection.chronologies),
      ['Layout', LAYOUTS[inspection.layout]],
      ['Samples', countOf(samples, 3)],
      ...(inspection.ensembleSize ? [['Chronologies', String(inspection.ensembleSize)]] : []),
      ...(abundances ? abundanceRows(abundances) : []),
    ]).slice(1),
    ...section(abundances ? 'Depths and ages' : 'Columns', columnRows(columns)),
    ...section(
      'Skipped',
      skipped
        .filter(({ name }) => !columns.some((column) => column.name === name))
        .map(({ name, reason }) => [name, reason]),
    ),
    ...section('Renamed or merged', alone(abundances?.renamed.map(renamingText))),
    ...(taxonMatch ? taxonLines(taxonMatch, samples) : []),
    ...(siteMatch ? siteLines(siteMatch, samples) : []),
    ...section('Notes', alone(notes)),
    ...section('Warnings', alone(warnings)),
  ];
}
