// What a calibration would sample, for each plan of a comparison.
import { InputError, type Model } from '../../../dsl/index.js';
import { printPlan } from '../../../inference/index.js';
import { type CalibrationInputs, captureChains, type Captured } from '../../../models/capture.js';
import { parseOption, resolveOptions } from '../../../models/index.js';
import { recorder } from '../../../models/run.js';
import { listNames } from '../../../models/wording.js';
import { toPlaces } from '../../io/places.js';
import { toSimulation } from '../../io/simulation.js';
import { rowsBySample } from '../../io/text-table.js';
import { readCore } from '../job/inputs.js';
import type { Job } from '../job/job.js';
import { type CoresFlags, readCores } from '../reconstruct/core-inputs.js';
import type { Choice } from './contenders.js';

type Flags = CoresFlags & { readonly stage?: number };

function checkFlags({ calibration, trainingSets }: Job, flags: Flags): void {
  const { name, runsChains, usesAges, options } = calibration;
  if (!runsChains)
    throw new InputError(
      `The model ${name} runs no chains, so it has no samplers to compare. Choose one such as bummer.`,
    );
  if (trainingSets.length > 1 && (!calibration.fitJointly || flags.cores !== undefined))
    throw new InputError(`The model ${name} fits each variable alone here. Give --variable one at a time.`);
  if (!usesAges && (flags.ages ?? flags.ageUnit) !== undefined)
    throw new InputError(`The model ${name} has no use for ages. Leave out --ages and --age-unit.`);
  if (flags.simulation !== undefined && !Object.hasOwn(options, 'simulation'))
    throw new InputError(`The model ${name} has no use for --simulation. Leave it out.`);
}

async function readInputs(job: Job, flags: Flags): Promise<CalibrationInputs> {
  const { calibration, trainingSets, env } = job;
  const [training] = trainingSets;
  if (!calibration.usesAges && flags.cores === undefined) {
    if (flags.core === undefined) return { trainingSets };
    return { trainingSets, core: (await readCore(job, 'core', flags.core, training, flags.variable)).core };
  }
  const cores = (await readCores(job, flags)).map(({ core, modern, dating }) => {
    if (dating) job.tell('note', dating.note);
    if (dating?.warning) job.tell('warning', dating.warning);
    return { ...core, modern: modern?.get(training.variable) };
  });
  const sites = rowsBySample(env);
  const rows = training.samples.map((site) => sites.get(site)!);
  return {
    trainingSets: [{ ...training, places: calibration.usesAges ? toPlaces(env, rows) : undefined }],
    cores,
  };
}

const unknownsOf = ({ variables }: Model): string[] =>
  variables.flatMap(({ kind, name }) => (kind === 'sampled' ? name : []));

function describeStages(
  job: Job,
  choices: readonly Choice[],
  found: readonly Captured[],
  stage: number,
): void {
  const [{ model, stages }] = found;
  if (stages === 1) return;
  job.tell(
    'note',
    `${job.calibration.name} samples ${stages} models in turn. This is stage ${stage}, whose unknowns are ` +
      `${listNames(unknownsOf(model), 10)}. Choose another with --stage.`,
  );
  const own = found.filter((_, k) => !choices[k].planOf);
  if (own.length < 2 || new Set(own.map(({ plan }) => printPlan(plan))).size > 1) return;
  const names = choices.flatMap(({ name, planOf }) => (planOf ? [] : name));
  job.tell(
    'warning',
    `${listNames(names)} have the same steps at stage ${stage}. They may differ only at another --stage.`,
  );
}

/** One for each choice. Those that set no option share one. */
export async function captureChoices(
  job: Job,
  flags: Flags,
  choices: readonly Choice[],
): Promise<Captured[]> {
  checkFlags(job, flags);
  const { calibration } = job;
  const { stage = 1 } = flags;
  const inputs = await readInputs(job, flags);
  const given = job.settingsFor();
  const simulated = flags.simulation !== undefined && {
    simulation: toSimulation(
      await job.read('simulation', flags.simulation, { columns: flags.variable }),
      flags.variable[0],
    ),
  };
  const common = {
    ...given,
    // The flags for the chains are the comparison's, and not those of an earlier stage.
    sampler: { workers: 1, progress: given.sampler?.progress },
    warn: recorder([], given.warn),
    note: recorder([], given.note),
  };
  const settings = choices.map(({ options = [] }) => {
    const own = options.map(([name, text]) => [name, parseOption(calibration, name, text)]);
    return { ...common, options: { ...given.options, ...simulated, ...Object.fromEntries(own) } };
  });
  for (const each of settings) resolveOptions(calibration, each);

  const found: Captured[] = [];
  for (const [k, { options }] of choices.entries()) {
    const first = options ? k : choices.findIndex((choice) => !choice.options);
    found.push(found[first] ?? (await captureChains(calibration, inputs, settings[k], stage)));
  }
  describeStages(job, choices, found, stage);
  return found;
}
