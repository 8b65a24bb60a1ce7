// Reads the cores of a run: those that --cores lists, or the one of --core.
import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError } from '../../../dsl/index.js';
import type { Assemblages, NamedCore } from '../../../models/index.js';
import type { CalibrationFlags } from '../../flags.js';
import { type Ages, toAges } from '../../io/ages.js';
import { type CoreSite, listCores, toCoreSites } from '../../io/cores.js';
import { type Dating, toDating } from '../../io/dates.js';
import type { AgeUnit } from '../../io/reading.js';
import { cellError, type TextTable } from '../../io/text-table.js';
import { readAges, readCore } from '../job/inputs.js';
import type { Job } from '../job/job.js';

export interface CoresFlags extends CalibrationFlags {
  readonly cores?: string;
  readonly core?: string;
  readonly ages?: string;
  readonly ageUnit?: AgeUnit;
  readonly simulation?: string;
}

export interface CoreInput {
  readonly core: NamedCore;
  /** The table of --cores. */
  readonly listing?: TextTable;
  readonly modern?: CoreSite['modern'];
  /** The depths and ages as the user wrote them. */
  readonly copied?: Ages;
  /** For a calibration that uses ages. */
  readonly dating?: Dating;
}

export const NO_CORE = 'There is no core. Give one as --core, or a table of several as --cores.';

function toInput(
  name: string,
  { table, core: assemblages }: { table: TextTable; core: Assemblages },
  ages: TextTable | undefined,
  job: Job,
  flags: CoresFlags,
): CoreInput {
  const dating = ages && job.calibration.usesAges ? toDating(ages, table, flags.ageUnit) : undefined;
  return {
    core: { ...assemblages, name, ages: dating?.chronologies[0] },
    copied: ages && toAges(ages, table),
    dating,
  };
}

async function readListed(file: string, job: Job, flags: CoresFlags): Promise<CoreInput[]> {
  const table = await job.read('cores', file);
  const { usesAges } = job.calibration;
  const sites = usesAges ? toCoreSites(table, flags.variable) : [];
  const inputs: CoreInput[] = [];
  for (const [index, { name, row, coreFile, agesFile, agesNamed }] of listCores(table).entries()) {
    function existing(kind: 'core' | 'ages', path: string): string {
      if (existsSync(path)) return path;
      const problem = `the core has no ${kind === 'core' ? 'counts' : 'ages'}, since there is no file ${path}.`;
      throw cellError(table, row, 0, `${problem} Add it, or name another in a column '${kind}_file'.`);
    }
    const counts = await readCore(
      job,
      `core:${name}`,
      existing('core', coreFile),
      job.trainingSets[0],
      flags.variable,
      existsSync(agesFile),
    );
    const apart = (usesAges && !counts.table.ages) || agesNamed || existsSync(agesFile);
    const ages = await readAges(
      job,
      `ages:${name}`,
      apart ? existing('ages', agesFile) : undefined,
      counts.table,
    );
    const input = toInput(name, counts, ages, job, flags);
    inputs.push({
      ...input,
      listing: table,
      core: { ...input.core, place: sites[index]?.place },
      modern: sites[index]?.modern,
    });
  }
  return inputs;
}

export async function readCores(job: Job, flags: CoresFlags): Promise<CoreInput[]> {
  const { cores, core } = flags;
  if (cores !== undefined) return readListed(cores, job, flags);
  if (core === undefined) throw new InputError(NO_CORE);
  const counts = await readCore(
    job,
    'core',
    core,
    job.trainingSets[0],
    flags.variable,
    flags.ages !== undefined,
  );
  const ages = await readAges(job, 'ages', flags.ages, counts.table);
  if (ages === undefined) {
    throw new InputError(
      `${core} has no ages, which the model ${job.calibration.name} needs. Give them with --ages, or choose ` +
        'a model that takes each sample alone, such as bummer.',
    );
  }
  return [toInput(parse(core).name.replace(/^core-(?=.)/, ''), counts, ages, job, flags)];
}
