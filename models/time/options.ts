// The time models, their options, and the walk on the standardised scale that those choose.
import * as z from 'zod';
import { type Distribution, InputError, LogNormal } from '../../dsl/index.js';
import { gridStepOption } from '../history/bridges-grid.js';
import { BCLIM } from '../history/options.js';
import type { Walk } from '../history/problem.js';
import { resolveOptions } from '../options.js';

export type TimeModel = 'nig' | 'brownian' | 'smooth';

const positive = z.number().positive();
const setting = z.union([positive, z.literal('learn')]);

const shared = {
  gridStep: gridStepOption,
  components: z.int().min(1).max(64).default(8).describe("the most normals for one sample's likelihood"),
  thin: z.int().min(1).optional().describe('iterations per kept draw; chosen to suit the model if not given'),
};
const nig = {
  eta: setting.default(BCLIM.eta).describe('the mean variance of the standardised change over 1000 years'),
  phi: setting
    .default(BCLIM.phi)
    .describe('per 1000 years; the lower, the more of the change comes in jumps'),
  scale: positive
    .optional()
    .describe("the unit of that standardisation; the root of the likelihoods' median variance if not given"),
  ...shared,
};
const gaussian = {
  variance: setting
    .default('learn')
    .describe("of the change over 1000 years, in the variable's units squared"),
  ...shared,
};

export const timeModels = {
  nig: { description: 'a walk whose volatility changes through time (Parnell et al. 2015)', options: nig },
  brownian: { description: 'a walk whose steps have variance in proportion to time', options: gaussian },
  smooth: {
    description: 'a walk whose steps have sd in proportion to time (Holmström et al. 2015)',
    options: gaussian,
  },
};

type Resolved<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** `eta`, `phi` and `scale` are for `nig`; `variance` is for the others. */
export type TimeOptions = Resolved<typeof shared> & Partial<Resolved<typeof nig & typeof gaussian>>;

export function resolveTimeOptions(time: TimeModel, options?: Partial<TimeOptions>): TimeOptions {
  if (!Object.hasOwn(timeModels, time)) {
    throw new InputError(
      `There is no time model '${time}'. Choose one of: ${Object.keys(timeModels).join(', ')}.`,
    );
  }
  const schemas: z.ZodRawShape = timeModels[time].options;
  return resolveOptions({ name: time, options: schemas }, { options }) as TimeOptions;
}

/** The variances of the steps pin a learnt η or φ down far more tightly than the data do, so under a vague prior it creeps. */
const THIN_WHILE_LEARNING = 60;

/** Undefined leaves the choice to the sampler. */
export const thinOf = ({ thin, eta, phi }: TimeOptions): number | undefined =>
  thin ?? (eta === 'learn' || phi === 'learn' ? THIN_WHILE_LEARNING : undefined);

/** The sds of the logarithms of a learnt rate and a learnt φ. */
const PRIOR_SD = { rate: 3, phi: 2 };

/**
 * A learnt rate has a log-normal prior. Its median lies midway, in logarithms, between a walk that moves by a
 * typical sample's uncertainty over the whole record and one that does so at every step. `chronologies` are in ka.
 */
export function walkOf(
  time: TimeModel,
  { eta, phi, variance }: TimeOptions,
  scale: number,
  chronologies: readonly (readonly number[])[],
): Walk {
  const lengths = chronologies
    .flatMap((ages) => ages.slice(1).map((age, i) => age - ages[i]))
    .filter(Boolean);
  const steps = lengths.length / chronologies.length;
  const meanOf = (power: number): number =>
    lengths.reduce((sum, length) => sum + length ** power, 0) / lengths.length;
  const rate = (power: number): Distribution =>
    LogNormal({ meanlog: -Math.log(Math.sqrt(steps) * meanOf(power)), sdlog: PRIOR_SD.rate });
  if (time !== 'nig') {
    const learnt = rate(time === 'smooth' ? 2 : 1);
    return { kind: time, variance: typeof variance === 'number' ? variance / scale ** 2 : learnt };
  }
  return {
    kind: time,
    eta: typeof eta === 'number' ? eta : rate(1),
    phi: typeof phi === 'number' ? phi : LogNormal({ meanlog: -Math.log(meanOf(1)), sdlog: PRIOR_SD.phi }),
  };
}
