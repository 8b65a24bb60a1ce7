// `varve inspect`: reads a file just as a run would, and shows the outcome.
import { basename } from 'node:path';
import { InputError } from '../../dsl/index.js';
import type { Assemblages } from '../../models/index.js';
import { toPercentages } from '../../models/percentages.js';
import { describeAbundances, describeColumns, matchSites, matchTaxa } from '../inspect/contents.js';
import type { Inspection } from '../inspect/inspection.js';
import { inspectionLines } from '../inspect/lines.js';
import { toAssemblages, toCore } from '../io/assemblages.js';
import { bumperPart } from '../io/bumper/files.js';
import { toDating } from '../io/dates.js';
import { ageIn } from '../io/layout/headings.js';
import type { Renaming } from '../io/names/rename.js';
import { columnNames, rowsBySample, type TextTable } from '../io/text-table.js';
import { print, type Terminal } from '../terminal.js';
import { BUMPER_VARIABLE } from './bumper/flags.js';
import { withBumperInput } from './bumper/reader.js';
import type { InspectFlags, Role } from './inspect-flags.js';
import { withSynonyms } from './job/synonym-reader.js';
import { type TableReader, tableReader, type Tell } from './job/table-reader.js';

/** By a word in the file's name. */
const NAMED_ROLES: readonly (readonly [Role, RegExp])[] = [
  ['env', /(?<![a-z])env(ironment(al)?)?(?![a-z])/i],
  ['ages', /(?<![a-z])ages(?![a-z])/i],
  ['chronologies', /chronologies/i],
];

function roleOf(file: string, { as }: InspectFlags): Role {
  const part = bumperPart(file);
  if (part) return part === 'species' ? 'taxa' : part;
  return as ?? NAMED_ROLES.find(([, word]) => word.test(basename(file)))?.[0] ?? 'core';
}

const AUTO = { units: 'auto', coreUnits: 'auto' } as const;

const ignore = (): void => {};

/** `tell` hears what a table's own record of its reading does not hold. */
const readerOf = (file: string, flags: InspectFlags, tell: Tell): TableReader =>
  withBumperInput(
    { read: tableReader(flags, ignore), recordInput: ignore, tell },
    { ...flags, bumper: bumperPart(file) && file },
  );

async function readTraining(file: string, flags: InspectFlags): Promise<Assemblages> {
  const read = withSynonyms(readerOf(file, flags, ignore), flags, ignore);
  return toAssemblages(await read('taxa', file), []);
}

/** What a model of time would say of the ages. */
function tellOfDating(ages: TextTable, samples: TextTable, tell: Tell): void {
  if (!ages.header.cells.slice(1).some(ageIn)) return;
  try {
    const { note, warning } = toDating(ages, samples);
    tell('note', note);
    if (warning) tell('warning', warning);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    tell('warning', `A model of time would stop at: ${error.message}`);
  }
}

async function inspect(
  file: string,
  role: Role,
  flags: InspectFlags,
  training?: Assemblages,
): Promise<Inspection> {
  const messages = { note: [] as string[], warning: [] as string[] };
  const tell: Tell = (kind, text) =>
    messages[kind].push(text.startsWith(`${file}: `) ? text.slice(file.length + 2) : text);
  let renamed: readonly Renaming[] = [];
  const read = withSynonyms(readerOf(file, flags, tell), flags, ignore, (renamings) => (renamed = renamings));

  const holdsTaxa = role === 'core' || role === 'taxa';
  const known = holdsTaxa
    ? { columns: training?.taxa, agesOptional: true, agesShown: true }
    : { samples: training?.samples, columns: bumperPart(file) && [BUMPER_VARIABLE] };
  const table = await read(role, file, known);
  const { format, sheet, sheets, chronology, chronologies, encoding, delimiter, decimal, layout, skipped } =
    table.reading;
  // An ensemble has a column for each sample.
  const isEnsemble = role === 'chronologies';
  const samples = isEnsemble ? columnNames(table) : [...rowsBySample(table).keys()];
  const assemblages =
    holdsTaxa && samples.length > 0 && (training ? toCore(table, training, []) : toAssemblages(table, []));
  // For its doubts about the units.
  if (assemblages)
    toPercentages({ ...assemblages, source: 'The table' }, role === 'taxa' ? 'training' : 'core', AUTO, {
      warn: (text) => tell('warning', text),
      note: ignore,
    });
  const measured = holdsTaxa ? table.ages : isEnsemble ? undefined : table;
  if (measured && (role === 'core' || role === 'ages')) tellOfDating(measured, table, tell);
  return {
    ...{ formatVersion: 1, file: table.file, sha256: table.sha256, as: role },
    ...{
      format,
      sheet,
      sheets,
      chronology,
      chronologies,
      encoding,
      delimiter,
      decimal,
      layout,
      samples,
      skipped,
    },
    ...(isEnsemble && { ensembleSize: table.rows.length }),
    ...(assemblages && { abundances: { ...describeAbundances(assemblages), renamed } }),
    columns: measured ? describeColumns(measured) : [],
    ...(training && assemblages && { taxonMatch: matchTaxa(assemblages, training) }),
    ...(training && role === 'env' && { siteMatch: matchSites(samples, training) }),
    notes: [...table.reading.notes, ...messages.note],
    warnings: [...table.reading.warnings, ...messages.warning],
  };
}

export async function inspectCommand(file: string, flags: InspectFlags, { stdout }: Terminal): Promise<void> {
  const role = roleOf(file, flags);
  if (flags.taxa !== undefined && !['core', 'taxa', 'env'].includes(role))
    throw new InputError(
      `--taxa is matched with abundances or an environment, and ${file} is read as --${role}. Leave it out, or give --as.`,
    );
  const training = flags.taxa === undefined ? undefined : await readTraining(flags.taxa, flags);
  const inspection = await inspect(file, role, flags, training);
  if (flags.json) stdout.write(`${JSON.stringify(inspection, null, 2)}\n`);
  else for (const line of inspectionLines(inspection)) print(stdout, line);
}
