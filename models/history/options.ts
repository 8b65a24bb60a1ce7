// The options of `history`, and the walk that they describe.
import * as z from 'zod';
import { InputError, LogNormal } from '../../dsl/index.js';
import type { Options } from '../calibration.js';
import { counted } from '../wording.js';
import { gridStepOption } from './bridges-grid.js';
import { SAMPLERS, SCHEDULES } from './plans.js';
import type { Walk, WalkSetting } from './problem.js';

const positive = z.number().positive();
const setting = z.union([positive, z.array(positive).min(1), z.literal('learn')]);
const logNormal = z.tuple([z.number(), positive]);

/** The paper's section 6. */
export const BCLIM = { eta: 2.66, phi: 15.33 };

export const historyOptions = {
  name: 'history',
  description: 'climate through time, from what each layer of a core says alone (Parnell et al.)',
  options: {
    walk: z
      .enum(['nig', 'brownian', 'smooth'])
      .default('nig')
      .describe("a step's variance: inverse Gaussian, in proportion to its length, or to its length squared"),
    eta: setting
      .default(BCLIM.eta)
      .describe(
        'the mean variance of a step of 1 ka on the standardised scale; a list gives each variable its own',
      ),
    phi: setting.default(BCLIM.phi).describe('for nig: the smaller, the more the variance comes in bursts'),
    etaPrior: logNormal.default([1.275, 0.076]).describe('with eta=learn: the mean and sd of log eta'),
    phiPrior: logNormal.default([4.231, 0.271]).describe('with phi=learn: the mean and sd of log phi'),
    components: z.int().min(1).max(100).default(10).describe('the most in the mixture of each layer'),
    covariance: z
      .enum(['spherical', 'diagonal'])
      .default('spherical')
      .describe('one variance for each layer, or one for each component and variable'),
    sampler: z
      .enum(SAMPLERS)
      .default('collapsed')
      .describe('collapsed integrates the climate out of the other updates; both have the same posterior'),
    schedule: z
      .enum(SCHEDULES)
      .default('settled')
      .describe('settled lets the chain settle on each chronology; paper takes a new one at every iteration'),
    thin: z.int().min(1).optional().describe('iterations per kept draw'),
    gridStep: gridStepOption,
  },
};

export type HistoryShape = typeof historyOptions.options;

export function walkOf(options: Options<HistoryShape>, variables: readonly string[]): Walk {
  function settingOf(name: 'eta' | 'phi'): WalkSetting {
    const [given, [meanlog, sdlog]] = [options[name], options[`${name}Prior`]];
    if (given === 'learn') return LogNormal({ meanlog, sdlog });
    if (typeof given === 'number' || given.length === variables.length) return given;
    throw new InputError(
      `The option ${name} has ${counted(given.length, 'value')}. Give one, or one for each of ${variables.join(', ')}.`,
    );
  }
  const { walk: kind } = options;
  return kind === 'nig'
    ? { kind, eta: settingOf('eta'), phi: settingOf('phi') }
    : { kind, variance: settingOf('eta') };
}
