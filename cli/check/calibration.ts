// The trial run of a calibration: a short reconstruction.
import { type Backend, InputError } from '../../dsl/index.js';
import {
  type Assemblages,
  type Calibration,
  type NamedCore,
  parseOption,
  reconstruct,
  reconstructCores,
  resolveOptions,
  type RunSettings,
  type TrainingSet,
} from '../../models/index.js';
import { startJointRun } from '../../models/joint-run.js';
import { counted } from '../../models/wording.js';
import type { CheckFlags } from '../commands/check-flags.js';
import { readCores } from '../commands/reconstruct/core-inputs.js';
import { readCore, readTraining } from '../commands/job/inputs.js';
import { toPlaces } from '../io/places.js';
import { rowsBySample } from '../io/text-table.js';
import { inspect, type Subject } from './inspect.js';
import type { Rehearsal } from './rehearsal.js';
import type { Report } from './report.js';
import { coreOfSites, simulatedTrainingSet } from './stand-ins.js';

interface Inputs {
  readonly sets: readonly TrainingSet[];
  readonly core: Assemblages;
  /** For a calibration that uses ages. */
  readonly cores?: readonly NamedCore[];
}

async function readInputs(calibration: Calibration, flags: CheckFlags, report: Report): Promise<Inputs> {
  const { taxa, env: envFile, variable, core: coreFile } = flags;
  const { name, usesAges, fitJointly } = calibration;
  if (!usesAges && (flags.cores ?? flags.ages ?? flags.ageUnit) !== undefined)
    throw new InputError(`The model ${name} is checked on one core, without ages. Give only --core.`);
  if (flags.cores !== undefined && (coreFile ?? flags.ages) !== undefined)
    throw new InputError('--cores names the counts and ages of each core. Leave out --core and --ages.');
  const hasCore = (coreFile ?? flags.cores ?? flags.ages) !== undefined;
  const standingIn = (sets: readonly TrainingSet[]): Inputs => {
    const core = coreOfSites(sets[0]);
    return { sets, core, cores: usesAges ? [core] : undefined };
  };
  if (!hasCore && (taxa ?? envFile ?? variable) === undefined) return standingIn([simulatedTrainingSet()]);
  if (taxa === undefined || envFile === undefined || variable === undefined)
    throw new InputError(
      'Give all of --taxa, --env and --variable, or no table at all for a simulated training set.',
    );
  if (variable.length > 1 && (usesAges || !fitJointly))
    throw new InputError(`The model ${name} fits each variable alone. Check it with one --variable.`);

  const { env, sets: plain } = await readTraining(
    report,
    { ...flags, taxa, env: envFile, variable },
    { together: true },
  );
  const sites = rowsBySample(env);
  const places =
    usesAges &&
    toPlaces(
      env,
      plain[0].samples.map((site) => sites.get(site)!),
    );
  const sets = places ? [{ ...plain[0], places }] : plain;
  if (!hasCore) return standingIn(sets);
  if (!usesAges) return { sets, core: (await readCore(report, 'core', coreFile!, sets[0], variable)).core };
  const job = { ...report, calibration, trainingSets: sets, env, settingsFor: () => ({}) };
  const cores = (await readCores(job, { ...flags, model: name, out: '', taxa, env: envFile, variable })).map(
    ({ core, modern }) => ({ ...core, modern: modern?.get(variable[0]) }),
  );
  return { sets, core: cores[0], cores };
}

/** Gives the models that were checked. */
export async function inspectCalibration(
  calibration: Calibration,
  flags: CheckFlags,
  backend: Backend,
  { engine, perform }: Rehearsal,
  report: Report,
): Promise<Subject[]> {
  const { preset, seed, set = [] } = flags;
  const options = Object.fromEntries(set.map(([name, text]) => [name, parseOption(calibration, name, text)]));
  const resolved = resolveOptions(calibration, { preset, options });
  Object.assign(report.record, { model: calibration.name, preset: preset ?? null, options: resolved });
  const { sets, core, cores } = await readInputs(calibration, flags, report);
  const [{ source, samples, taxa }] = sets;
  report.section(
    `Calibration ${calibration.name}`,
    `${source}: ${counted(samples.length, 'site')} and ${counted(taxa.length, 'taxon', 'taxa')}`,
    ...(cores ?? [core]).map((each) => `${each.source}: ${counted(each.samples.length, 'sample')}`),
  );

  const settings: RunSettings = {
    preset,
    options,
    backend,
    seed,
    // Whatever it would say of so short a run is of no use.
    warn() {},
    onTable: ({ rows }) => void [...rows],
    engine,
  };

  // One that samples nothing may still declare a model, as for the grid engine.
  const declare: Calibration['generate'] = calibration.runsChains
    ? undefined
    : (calibration.generate ?? calibration.declare);
  if (declare) {
    const { trainings, context } = await startJointRun(calibration, sets, settings);
    const { model } = await declare.call(calibration, trainings, resolved, context);
    inspect({ model, stage: 1 }, seed, report);
  }
  const subjects = await perform(() =>
    cores
      ? reconstructCores(calibration, sets[0], cores, settings)
      : reconstruct(calibration, sets, core, settings),
  );
  if (!subjects) return [];
  if (!declare && subjects.length === 0)
    report.section('Model: the calibration declares none, and runs no chains.');
  report.section('Trial run: the calibration was fitted, and gave its posteriors and tables.');
  return subjects;
}
