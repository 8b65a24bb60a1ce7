// Finds what a calibration would sample, without waiting for its chains.
import { InputError, type Model } from '../dsl/index.js';
import { defaultPlan, type Plan, sample, type SampleOptions } from '../inference/index.js';
import type { Assemblages, Calibration, TrainingSet } from './calibration.js';
import { SUMMARY } from './chains.js';
import type { NamedCore } from './cores/checks.js';
import { reconstructCores } from './cores/reconstruct.js';
import { fitSets, startJointRun } from './joint-run.js';
import { reconstruct } from './reconstruct.js';
import { type RunSettings, sendTables } from './run.js';
import { counted } from './wording.js';

/** One call of `sample`. */
export interface Captured extends Pick<SampleOptions, 'init' | 'anneal' | 'thin'> {
  readonly model: Model;
  readonly plan: Plan;
  /** The variables that the calibration diagnoses. */
  readonly diagnosed: readonly string[];
  /** How many models it samples, one after another. */
  readonly stages: number;
}

export interface CalibrationInputs {
  readonly trainingSets: readonly TrainingSet[];
  readonly core?: Assemblages;
  readonly cores?: readonly NamedCore[];
}

/** Just enough draws for the calibration to go on to its tables. */
const REHEARSAL = { chains: 1, warmup: 0, draws: 4, thin: 1, anneal: undefined, warn: false } as const;

const recordedBy = (model: Model, record?: readonly string[]): readonly string[] =>
  record ??
  model.variables.flatMap(({ kind, name }) => (kind === 'sampled' || kind === 'derived' ? name : []));

/** Runs the calibration as `reconstruct` would. Without a core it only fits, and gives any model that it declares. */
async function perform(
  calibration: Calibration,
  { trainingSets, core, cores }: CalibrationInputs,
  settings: RunSettings,
  hasSampled: () => boolean,
): Promise<ReturnType<NonNullable<Calibration['declare']>> | undefined> {
  if (cores) return void (await reconstructCores(calibration, trainingSets[0], cores, settings));
  if (core) return void (await reconstruct(calibration, trainingSets, core, settings));
  const { trainings, options, context } = await startJointRun(calibration, trainingSets, settings);
  const fit = await fitSets(calibration, trainings, options, context);
  try {
    await sendTables([fit], settings.onTable);
  } finally {
    fit.dispose?.();
  }
  return hasSampled() ? undefined : calibration.declare?.(trainings, options, context);
}

/**
 * The model that a calibration samples at a stage, from 1. Earlier stages run in full, since it may rest on their
 * draws. The rest are rehearsed with a few draws, to learn which variables reach the table `summary`.
 */
export async function captureChains(
  calibration: Calibration,
  inputs: CalibrationInputs,
  settings: RunSettings,
  stage = 1,
): Promise<Captured> {
  const calls: { model: Model; options: SampleOptions }[] = [];
  const summarised = new Set<string>();
  const isReal = (): boolean => calls.length < stage;
  const watched: RunSettings = {
    ...settings,
    engine(model, options = {}) {
      calls.push({ model, options });
      return sample(model, isReal() ? options : { ...options, ...REHEARSAL, progress: undefined });
    },
    warn: (message) => void (isReal() && settings.warn?.(message)),
    note: (message) => void (isReal() && !/(^|: )Plan: /.test(message) && settings.note?.(message)),
    onTable({ name, rows }) {
      if (name === SUMMARY) for (const [parameter] of rows) summarised.add(String(parameter).split('[')[0]);
    },
  };
  const declared = await perform(calibration, inputs, watched, () => calls.length > 0).catch(
    (error: unknown) => {
      // So few draws may be nonsense to the calibration. That matters only if it diagnoses them in its own way.
      if (isReal() || calls[stage - 1].options.warn === false) throw error;
    },
  );
  if (declared) calls.push({ model: declared.model, options: declared });

  if (calls.length === 0) {
    const cure = inputs.core || inputs.cores ? 'Choose a model that samples' : 'Give it one as --core';
    const when = inputs.core || inputs.cores ? 'with these options' : 'without a core';
    throw new InputError(
      `The model ${calibration.name} runs no chains ${when}. ${cure}. In a calibration of your own, only chains started by runChains are seen.`,
    );
  }
  if (isReal()) {
    throw new InputError(
      `There is no stage ${stage}: with these files and options, ${calibration.name} samples ${counted(calls.length, 'model')}.`,
    );
  }
  const { model, options } = calls[stage - 1];
  const { plan = defaultPlan(model), init, anneal, thin } = options;
  const recorded = recordedBy(model, options.record);
  const diagnosed = summarised.size > 0 ? recorded.filter((name) => summarised.has(name)) : recorded;
  return { model, plan, init, anneal, thin, diagnosed, stages: calls.length };
}
