// Reads every proxy of a run through time, before any of them is fitted.
import { parse } from 'node:path';
import { InputError } from '../../../dsl/index.js';
import { type Calibration, parseOption, resolveOptions, type TrainingSet } from '../../../models/index.js';
import type { DatedProxy } from '../../../models/time/proxy.js';
import { type Ages, toAges } from '../../io/ages.js';
import { toChronologies } from '../../io/chronologies.js';
import { type Dating, toDating } from '../../io/dates.js';
import { type ProxyEntry, toProxyEntries } from '../../io/proxies.js';
import { chooseCalibration, recordModelFiles, withMembers } from '../../model-file/calibration.js';
import { readAges, readCore, readTraining } from '../job/inputs.js';
import type { Job } from '../job/job.js';
import type { TimeFlags } from './flags.js';

export interface ProxyInput extends Omit<DatedProxy, 'training'> {
  readonly name: string;
  /** One for each variable, under the run's name for it. */
  readonly trainingSets: readonly TrainingSet[];
  /** The columns to copy into the results. */
  readonly copied?: Ages;
  readonly ageUnit: string;
}

interface Source {
  readonly entry: ProxyEntry;
  readonly calibration: Calibration;
  readonly trainingSets: readonly TrainingSet[];
  /** Goes before the names of its inputs in run.json. */
  readonly prefix: string;
}

async function readProxy(
  { entry, calibration, trainingSets, prefix }: Source,
  flags: TimeFlags,
  job: Job,
): Promise<ProxyInput> {
  const { name, preset, set = [] } = entry;
  const given = Object.fromEntries(set.map(([key, text]) => [key, parseOption(calibration, key, text)]));
  // The first proxy also has the options that other flags imply.
  const options = prefix === '' ? { ...job.settingsFor().options, ...given } : given;
  resolveOptions(calibration, { preset, options });
  const { table: coreTable, core } = await readCore(
    job,
    `${prefix}core`,
    entry.core,
    trainingSets[0],
    entry.variable,
    (entry.ages ?? entry.chronologies) !== undefined,
  );
  const agesTable = await readAges(job, `${prefix}ages`, entry.ages, coreTable);

  async function readDating(): Promise<Dating> {
    if (entry.chronologies !== undefined) {
      const table = await job.read(`${prefix}chronologies`, entry.chronologies, { samples: core.samples });
      // One file may date the samples of several proxies.
      return toChronologies(table, coreTable, {
        unit: flags.ageUnit,
        allowOthers: flags.proxies !== undefined,
      });
    }
    if (agesTable) return toDating(agesTable, coreTable, flags.ageUnit);
    const cure = prefix
      ? 'Name a file in a column called ages or chronologies'
      : 'Add --ages or --chronologies';
    throw new InputError(`${entry.core} has no ages, which --time ${flags.time} needs. ${cure}.`);
  }
  const { chronologies, unit: ageUnit, note, warning } = await readDating();
  job.tell('note', note);
  if (warning) job.tell('warning', warning);
  const copied = agesTable && toAges(agesTable, coreTable);
  return { name, calibration, preset, options, core, chronologies, ageUnit, copied, trainingSets };
}

async function readFurther(entry: ProxyEntry, flags: TimeFlags, job: Job): Promise<ProxyInput> {
  const prefix = `${entry.name}.`;
  try {
    const base = await chooseCalibration(entry.model);
    const members = entry.set?.findLast(([key]) => key === 'members')?.[1].split(',');
    const calibration = await withMembers(base, { members });
    recordModelFiles(calibration, job.recordInput, prefix);
    const { sets } = await readTraining(job, entry, { prefix });
    const trainingSets = sets.map((training, index) => ({
      ...training,
      variable: flags.variable[index],
    }));
    return await readProxy({ entry, calibration, trainingSets, prefix }, flags, job);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${flags.proxies}, proxy '${entry.name}': ${error.message}`);
  }
}

/** The first is that of the flags, and is named after the file of its core. */
export async function readProxies(flags: TimeFlags, job: Job): Promise<ProxyInput[]> {
  const { calibration, trainingSets } = job;
  const entry = { ...flags, name: parse(flags.core).name };
  const proxies = [await readProxy({ entry, calibration, trainingSets, prefix: '' }, flags, job)];
  if (flags.proxies === undefined) return proxies;
  for (const further of toProxyEntries(
    await job.read('proxies', flags.proxies),
    entry.name,
    flags.variable,
  )) {
    proxies.push(await readFurther(further, flags, job));
  }
  return proxies;
}
