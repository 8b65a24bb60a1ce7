// The time models and their options.
import * as z from 'zod';
import { InputError } from '../../dsl/index.js';
import { gridStepOption } from '../history/bridges-grid.js';
import { nigOptions, varianceOption } from '../history/walk.js';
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
  ...nigOptions(setting),
  scale: positive
    .optional()
    .describe("the unit of that standardisation; the root of the likelihoods' median variance if not given"),
  ...shared,
};
const gaussian = { variance: varianceOption(setting), ...shared };

export const timeModels = {
  nig: { description: 'a walk whose volatility changes through time (Parnell et al. 2015)', options: nig },
  brownian: { description: 'a walk whose steps have variance in proportion to time', options: gaussian },
  smooth: {
    description: 'a walk whose steps have sd in proportion to time (Holmström et al. 2015)',
    options: gaussian,
  },
};

type Resolved<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** `variance` is for `brownian` and `smooth`; `eta`, `phi`, their priors and `scale` are for `nig`. */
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
