// A fit whose chains and remembered values go through a keeper, which either stores them or gives them back.
import { InputError, type Model } from '../../dsl/index.js';
import { sample, type SampleOptions } from '../../inference/index.js';
import type { Calibration, Context, Fit, JointFit, TrainingSet } from '../calibration.js';
import { fitSets } from '../joint-run.js';
import { posteriorMean, posteriorSd } from '../posterior.js';
import type { Probe } from './format.js';

export type Keeper = Required<Pick<Context, 'engine' | 'remember'>>;

export interface Fitting {
  readonly calibration: Calibration;
  /** In the model's units. */
  readonly trainings: readonly TrainingSet[];
  readonly options: Record<string, unknown>;
  readonly context: Context;
}

export interface Probed {
  /** None if a sample's posterior needs chains or an age. */
  readonly probes: Probe[];
  /** What the fit began to sample for the probes. */
  readonly sampled?: { readonly model: Model; readonly options: SampleOptions };
}

export interface WatchedFit {
  readonly fit: Fit | JointFit;
  /** Applies the fit to some training sites, in silence and without running chains. It is of no use afterwards. */
  probe(sites: readonly string[]): Promise<Probed>;
}

/** Does all the work on the training set through the keeper. What a core needs later goes to the context's engine. */
export async function watchFit(
  { calibration, trainings, options, context }: Fitting,
  keeper: Keeper,
): Promise<WatchedFit> {
  let stage: 'fitting' | 'fitted' | 'probing' = 'fitting';
  let sampled: Probed['sampled'];
  const fit = await fitSets(calibration, trainings, options, {
    ...context,
    warn: (message) => void (stage === 'probing' || context.warn(message)),
    note: (message) => void (stage === 'probing' || context.note(message)),
    remember: async (name, work) => (stage === 'fitting' ? keeper.remember(name, work) : work()),
    async engine(model, given = {}) {
      if (stage !== 'probing')
        return (stage === 'fitting' ? keeper.engine : (context.engine ?? sample))(model, given);
      sampled = { model, options: given };
      throw new Error('A probe runs no chains.');
    },
  });
  try {
    await fit.complete?.();
  } catch (error) {
    fit.dispose?.();
    throw error;
  }
  stage = 'fitted';

  async function probe(sites: readonly string[]): Promise<Probed> {
    stage = 'probing';
    if (calibration.usesAges || sites.length === 0) return { probes: [] };
    const [{ samples, taxa, rows }] = trainings;
    const core = {
      samples: sites.map((site) => `#${site}`),
      taxa,
      rows: sites.map((site) => rows[samples.indexOf(site)]),
    };
    try {
      const probes = [await fit.reconstruct(core)].flat().flatMap(({ posteriors }, v) =>
        sites.map((site, s) => {
          const posterior = posteriors[s];
          const [mean, sd] = posterior ? [posteriorMean(posterior), posteriorSd(posterior)] : [NaN, NaN];
          return { site, variable: trainings[v].variable, mean, sd };
        }),
      );
      return { probes };
    } catch (error) {
      // A training site need not be a valid core sample, as when the two have other units.
      if (sampled || error instanceof InputError) return { probes: [], sampled };
      throw error;
    }
  }
  return { fit, probe };
}
