// `varve inspect`: reads a file just as a run would, and shows the outcome.
import { basename } from 'node:path';
import { InputError } from '../../dsl/index.js';
import type { Assemblages } from '../../models/index.js';
import { describeAbundances, describeColumns, matchSites, matchTaxa } from '../inspect/contents.js';
import type { Inspection } from '../inspect/inspection.js';
import { inspectionLines } from '../inspect/lines.js';
import { toAssemblages, toCore } from '../io/assemblages.js';
import { bumperPart } from '../io/bumper/files.js';
import type { Renaming } from '../io/names/rename.js';
import { sampleNames } from '../io/text-table.js';
import { print, type Terminal } from '../terminal.js';
import { BUMPER_VARIABLE } from './bumper-flags.js';
import { withBumperInput } from './bumper-reader.js';
import type { InspectFlags, Role } from './inspect-flags.js';
import { withSynonyms } from './synonym-reader.js';
import { tableReader, type Tell } from './table-reader.js';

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

const ignore = (): void => {};

async function readTraining(file: string, flags: InspectFlags): Promise<Assemblages> {
  const plain = { read: tableReader(flags, ignore), recordInput: ignore, tell: ignore };
  const read = withBumperInput(plain, { ...flags, bumper: bumperPart(file) && file });
  return toAssemblages(await withSynonyms(read, flags, ignore)('taxa', file), []);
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
  const bumper = bumperPart(file) && file;
  const plain = withBumperInput(
    { read: tableReader(flags, tell), recordInput: ignore, tell },
    { ...flags, bumper },
  );
  let renamed: readonly Renaming[] = [];
  const read = withSynonyms(plain, flags, ignore, (renamings) => (renamed = renamings));

  const holdsTaxa = role === 'core' || role === 'taxa';
  const known = holdsTaxa
    ? { columns: training?.taxa }
    : { samples: training?.samples, columns: bumper ? [BUMPER_VARIABLE] : undefined };
  const table = await read(role, file, known);
  const { format, sheet, encoding, delimiter, decimal, layout, skipped } = table.reading;
  const samples = sampleNames(table);
  const assemblages =
    holdsTaxa && samples.length > 0 && (training ? toCore(table, training, []) : toAssemblages(table, []));
  const measured = holdsTaxa ? table.ages : table;
  return {
    ...{ formatVersion: 1, file: table.file, sha256: table.sha256, as: role },
    ...{ format, sheet, encoding, delimiter, decimal, layout, samples, skipped },
    ...(assemblages && { abundances: { ...describeAbundances(assemblages), renamed } }),
    columns: measured ? describeColumns(measured) : [],
    ...(training && assemblages && { taxonMatch: matchTaxa(assemblages, training) }),
    ...(training && role === 'env' && { siteMatch: matchSites(samples, training) }),
    notes: messages.note,
    warnings: messages.warning,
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
