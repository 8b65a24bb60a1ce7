// A weighted average of calibrations. A fit sees only its own training set, cross-validates every member inside it,
// and takes the weights and the intervals from those errors. It offers no quick leave-one-out, so a validation
// repeats all of this without the sites that it leaves out.
import * as z from 'zod';
import { InputError } from '../../dsl/index.js';
import { bummer } from '../bummer/bummer.js';
import { bumper } from '../bumper/bumper.js';
import { type Calibration, calibration, type Predictions, type Table } from '../calibration.js';
import { mat } from '../mat/mat.js';
import { unitsOption } from '../percentages.js';
import { posteriorMean, posteriorSd } from '../posterior.js';
import { pls } from '../wa/pls.js';
import { wa } from '../wa/wa.js';
import { wapls } from '../wa/wapls.js';
import { zimDp } from '../zim-dp/zim-dp.js';
import { createCombiner, toEstimates } from './combine.js';
import { distinctSites, fitMember, type FittedMember } from './fit-member.js';
import { asStored, type Member, toMember } from './members.js';
import { errorTable, estimateTable, memberTable, summariesOf } from './tables.js';
import { equalWeights, leastVarianceWeights } from './weights.js';

/** What `members` can name. Any calibration that takes each sample alone can be added. */
const CANDIDATES: readonly Calibration[] = [bummer, bumper, mat, pls, wa, wapls, zimDp];

const WEIGHTINGS = { stacking: leastVarianceWeights, equal: equalWeights };

/** The range of n errors holds a new one with probability (n − 1) / (n + 1). */
const FEWEST_FOR_95 = 39;

export const ensemble = calibration({
  name: 'ensemble',
  description: 'A weighted average of calibrations, with intervals from its cross-validation errors',
  options: {
    members: z
      .array(z.string())
      .refine((labels) => labels.length > 0 && new Set(labels).size === labels.length, {
        error: 'Name one or more calibrations, each once, with commas between',
      })
      .default(['wapls', 'bumper', 'mat'])
      .describe(
        'the calibrations, each a name or your own ./FILE.ts, with any options as name:key=value:key=value',
      ),
    weights: z
      .enum(['stacking', 'equal'])
      .default('stacking')
      .describe('stacking takes those with the least cross-validation error, and may drop a member'),
    innerFolds: z.int().min(2).default(10).describe('folds for a member that has no quick leave-one-out'),
    units: unitsOption('training set'),
    coreUnits: unitsOption('core'),
  },

  async fit(training, { members: labels, weights, innerFolds, units, coreUnits }, context) {
    const chosen: Member[] = [];
    for (const label of labels)
      chosen.push(
        await asStored(toMember(label, CANDIDATES, { units, coreUnits }, context.members), context),
      );
    const distinct = distinctSites(training);
    const observed = training.environment.filter((_, site) => distinct[site]);
    const members: FittedMember[] = [];
    const dispose = (): void => members.forEach(({ fit }) => fit.dispose?.());
    try {
      for (const member of chosen) {
        members.push(await fitMember(member, training, { distinct, folds: innerFolds }, context));
      }
    } catch (error) {
      dispose();
      if (error instanceof Error) error.message = `The member ${labels[members.length]}: ${error.message}`;
      throw error;
    }

    const estimates = toEstimates(members.map(({ crossValidated }) => crossValidated));
    const combiner = createCombiner(observed, estimates, WEIGHTINGS[weights]);
    const whole = combiner.combinationOf(members.map(() => true));
    if (!whole) {
      dispose();
      throw new InputError(
        'Too few training sites can be predicted by every member to weigh them. Add sites, or leave out the member that predicts fewest.',
      );
    }
    if (whole.errors.length < FEWEST_FOR_95) {
      context.warn(
        `The intervals come from fewer than ${FEWEST_FOR_95} cross-validation errors, whose whole range holds less than 95%. They are too narrow: add sites.`,
      );
    }

    const summaries = (sources: readonly Pick<Predictions, 'tables'>[]): Table[] =>
      members.flatMap(({ label, runsChains }, m) => (runsChains ? summariesOf(label, sources[m]) : []));

    return {
      summary: {
        ...Object.fromEntries(
          members.flatMap(({ label, fit }, m) => [
            [`${label}.weight`, whole.weights[m]],
            ...Object.entries(fit.summary ?? {}).map(([key, value]) => [`${label}.${key}`, value]),
          ]),
        ),
        offset: posteriorMean({ kind: 'draws', draws: whole.quantiles }),
      },
      async complete() {
        for (const { fit } of members) await fit.complete?.();
      },
      async reconstruct(samples, role = 'core') {
        const predictions: Predictions[] = [];
        for (const member of members) predictions.push(await member.predict(samples, role));
        const answers = predictions.map((each) => each.posteriors);
        const posteriors = toEstimates(answers).map(combiner.posteriorOf);
        return {
          posteriors,
          // Errors end at the largest one seen. A likelihood that did so would forbid every path beyond it.
          likelihoods: () =>
            posteriors.map(
              (each) => each && { kind: 'normal', mean: posteriorMean(each), sd: posteriorSd(each) },
            ),
          tables: () => [
            estimateTable(members, samples.samples, answers, combiner),
            ...summaries(predictions),
          ],
        };
      },
      tables: () => [
        memberTable(members, observed, whole),
        errorTable(whole),
        ...summaries(members.map(({ fit }) => fit)),
      ],
      dispose,
    };
  },
});
