// Reads the cores of a run: those that --cores lists, or the one of --core.
import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError } from '../../dsl/index.js';
import type { NamedCore } from '../../models/index.js';
import type { AgeUnit, CalibrationFlags } from '../flags.js';
import { type Ages, toAges } from '../io/ages.js';
import { toCore } from '../io/assemblages.js';
import { type CoreSite, listCores, toCoreSites } from '../io/cores.js';
import { type Dating, toDating } from '../io/dates.js';
import { readTable } from '../io/read-table.js';
import { cellError, type TextTable } from '../io/text-table.js';
import type { Job } from './job.js';

export interface CoresFlags extends CalibrationFlags {
  readonly cores?: string;
  readonly core?: string;
  readonly ages?: string;
  readonly ageUnit?: AgeUnit;
  readonly simulation?: string;
}

export interface CoreInput {
  readonly core: NamedCore;
  readonly modern?: CoreSite['modern'];
  /** The depths and ages as the user wrote them. */
  readonly copied?: Ages;
  /** For a calibration that uses ages. */
  readonly dating?: Dating;
}

export const NO_CORE = 'There is no core. Give one as --core, or a table of several as --cores.';

function toInput(
  name: string,
  table: TextTable,
  ages: TextTable | undefined,
  job: Job,
  flags: CoresFlags,
): CoreInput {
  const assemblages = toCore(table, job.trainingSets[0], flags.variable);
  const dating = ages && job.calibration.usesAges ? toDating(ages, table, flags.ageUnit) : undefined;
  return {
    core: { ...assemblages, name, ages: dating?.chronologies[0] },
    copied: ages && toAges(ages, table),
    dating,
  };
}

function readListed(file: string, job: Job, flags: CoresFlags): CoreInput[] {
  const table = readTable(file, { mayBeList: true });
  job.recordInput('cores', { path: file, sha256: table.sha256 });
  const { usesAges } = job.calibration;
  const listed = listCores(table);
  const sites = usesAges ? toCoreSites(table, flags.variable) : [];
  return listed.map(({ name, row, coreFile, agesFile, agesNamed }, index) => {
    function read(kind: 'core' | 'ages', path: string): TextTable {
      if (existsSync(path)) return job.read(`${kind}:${name}`, path);
      const problem = `the core has no ${kind === 'core' ? 'counts' : 'ages'}, since there is no file ${path}.`;
      throw cellError(table, row, 0, `${problem} Add it, or name another in a column '${kind}_file'.`);
    }
    const counts = read('core', coreFile);
    const ages = usesAges || agesNamed || existsSync(agesFile) ? read('ages', agesFile) : undefined;
    const input = toInput(name, counts, ages, job, flags);
    return { ...input, core: { ...input.core, place: sites[index]?.place }, modern: sites[index]?.modern };
  });
}

export function readCores(job: Job, flags: CoresFlags): CoreInput[] {
  const { cores, core, ages } = flags;
  if (cores !== undefined) return readListed(cores, job, flags);
  if (core === undefined) throw new InputError(NO_CORE);
  if (ages === undefined) {
    throw new InputError(
      `${core} has no ages, which the model ${job.calibration.name} needs. Give them with --ages, or choose ` +
        'a model that takes each sample alone, such as bummer.',
    );
  }
  const name = parse(core).name.replace(/^core-(?=.)/, '');
  return [toInput(name, job.read('core', core), job.read('ages', ages), job, flags)];
}
