// One proxy: a calibration, applied to a dated core, as far as each sample's likelihood.
import { InputError } from '../../dsl/index.js';
import type { Assemblages, Calibration, Context, TrainingSet } from '../calibration.js';
import { checkAssemblages } from '../checks.js';
import { type OptionChoices, resolveOptions } from '../options.js';
import { posteriorSd } from '../posterior.js';
import { type Applied, applyCalibration, type Reconstruction, warnOfUnusable } from '../reconstruct.js';
import { checkPredictions, type RunSettings } from '../run.js';
import { counted, listNames } from '../wording.js';
import { checkPrior, type Division, divideOut, type Doubt, type Likelihood } from './likelihood.js';

export interface DatedProxy extends OptionChoices {
  /** Needed when there are several. */
  readonly name?: string;
  readonly calibration: Calibration;
  readonly training: TrainingSet;
  readonly core: Assemblages;
  /** In years before 1950, in the order of the core's samples: one list for fixed ages, more for an ensemble. */
  readonly chronologies: readonly (readonly number[])[];
}

export interface Evidence {
  /** Each sample by itself, as without a time model. */
  readonly alone: Reconstruction;
  readonly likelihoods: readonly (Likelihood | undefined)[];
}

export function checkProxies(proxies: readonly DatedProxy[]): void {
  if (!(proxies.length > 0)) throw new InputError('There is no proxy. Give a list of at least one.');
  const names = new Set(proxies.map(({ name }) => name).filter(Boolean));
  if (proxies.length > 1 && names.size < proxies.length) {
    throw new InputError('Several proxies need names. Give each one of its own.');
  }
  for (const { calibration, training, core, preset, options } of proxies) {
    if (calibration.usesAges) {
      throw new InputError(
        `${calibration.name} has a model of time of its own, so it cannot go under another. Run it without one, or choose another calibration.`,
      );
    }
    if (training.variable !== proxies[0].training.variable) {
      throw new InputError(
        `One proxy is calibrated to ${proxies[0].training.variable} and another to ${training.variable}. Give them one variable, under one name and in one unit.`,
      );
    }
    resolveOptions(calibration, { preset, options });
    checkAssemblages({ ...core, source: core.source ?? 'The core' });
  }
}

const DOUBTS: Readonly<Record<Doubt, (samples: string) => string>> = {
  improper: (samples) =>
    `The posterior is no narrower than the prior for ${samples}, so no proper likelihood is left and they take ` +
    'their values from the path. Check that the model declares the prior that it used.',
  cutOff: (samples) =>
    `The likelihood is still high where its grid or its prior ends for ${samples}, and may be improper. It is cut ` +
    'off there, which pulls the history inwards. Use a wider grid or prior, or a training set with a longer gradient.',
  fewDraws: (samples) =>
    `Dividing out the prior leaves few effective draws for ${samples}, so their likelihoods are unreliable and ` +
    'may be improper. Widen the prior, or give the model a likelihoods function.',
};

async function divide(
  { result, fit, predictions }: Applied<Calibration['options']>,
  model: string,
): Promise<Division[]> {
  const { samples, posteriors } = result;
  const given = await predictions.likelihoods?.();
  const prior = given ? undefined : fit.prior;
  checkPrior(model, prior);
  const sources = given?.map((likelihood, index) => posteriors[index] && likelihood) ?? posteriors;
  checkPredictions(model, samples, { posteriors: sources });
  const certain = samples.filter((_, index) => sources[index] && posteriorSd(sources[index]) === 0);
  if (certain.length > 0) {
    throw new InputError(
      `${model} leaves no uncertainty in ${counted(certain.length, 'sample')} (${listNames(certain)}), and a time ` +
        'model needs some. If the model has a grid, give it more points.',
    );
  }
  return sources.map((source) => divideOut(source, prior));
}

function warnOfDoubts(samples: readonly string[], divisions: readonly Division[], context: Context): void {
  for (const [doubt, message] of Object.entries(DOUBTS)) {
    const doubtful = samples.filter((_, index) => divisions[index].doubt === doubt);
    if (doubtful.length === 0) continue;
    context.warn(message(`${counted(doubtful.length, 'sample')} (${listNames(doubtful)})`));
  }
}

export function gatherEvidence(proxy: DatedProxy, settings: RunSettings): Promise<Evidence> {
  const { calibration, training, core, preset, options } = proxy;
  return applyCalibration(calibration, training, core, { ...settings, preset, options }, async (applied) => {
    const { result, run } = applied;
    const divisions = await divide(applied, calibration.name);
    warnOfUnusable(result, 'the values come from the path alone', run.context);
    warnOfDoubts(core.samples, divisions, run.context);
    return { alone: result, likelihoods: divisions.map(({ likelihood }) => likelihood) };
  });
}
