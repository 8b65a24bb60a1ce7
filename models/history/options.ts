// The options of `history`.
import * as z from 'zod';
import { gridStepOption } from './bridges-grid.js';
import { PLANS, SCHEDULES } from './plans.js';
import { nigOptions, varianceOption } from './walk.js';

const positive = z.number().positive();
const setting = z.union([positive, z.array(positive).min(1), z.literal('learn')]);

export const historyOptions = {
  name: 'history',
  description: 'climate through time, from what each layer of a core says alone (Parnell et al.)',
  options: {
    walk: z
      .enum(['nig', 'brownian', 'smooth'])
      .default('nig')
      .describe("a step's variance: inverse Gaussian, in proportion to its length, or to its length squared"),
    ...nigOptions(setting),
    variance: varianceOption(setting),
    components: z.int().min(1).max(100).default(10).describe('the most in the mixture of each layer'),
    covariance: z
      .enum(['spherical', 'diagonal'])
      .default('spherical')
      .describe('one variance for each layer, or one for each component and variable'),
    plan: z
      .enum(PLANS)
      .default('collapsed')
      .describe('collapsed integrates the climate out of the other updates; both have the same posterior'),
    schedule: z
      .enum(SCHEDULES)
      .default('settled')
      .describe('settled lets the chain settle on each chronology; paper takes a new one at every iteration'),
    thin: z
      .int()
      .min(1)
      .optional()
      .describe('iterations per kept draw; chosen to suit the model if not given'),
    gridStep: gridStepOption,
  },
};

export type HistoryShape = typeof historyOptions.options;
