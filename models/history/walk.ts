// The options of a walk, which `history` and the time models share, and the standardised walk that they choose.
import * as z from 'zod';
import { InputError, LogNormal } from '../../dsl/index.js';
import { counted } from '../wording.js';
import type { Walk, WalkSetting } from './problem.js';

const positive = z.number().positive();
const logNormal = z.tuple([z.number(), positive]).optional();

/** The paper's section 6. */
const BCLIM = { eta: 2.66, phi: 15.33 };
/** The sds of the logarithms of what is learnt. */
const PRIOR_SD = { eta: 3, variance: 3, phi: 2 };

type Given = number | readonly number[] | 'learn';
type Prior = readonly [meanlog: number, sdlog: number];
type Name = keyof typeof PRIOR_SD;
type WalkOptions = Partial<Record<Name, Given> & Record<'etaPrior' | 'phiPrior', Prior>>;

const priorOf = (name: Name): typeof logNormal =>
  logNormal.describe(`with ${name}=learn: the mean and sd of its logarithm; vague if not given`);

type NigShape<Setting extends z.ZodType> = Record<'eta' | 'phi', z.ZodDefault<Setting>> &
  Record<'etaPrior' | 'phiPrior', typeof logNormal>;

/** `setting` must take a number and `learn`. */
export const nigOptions = <Setting extends z.ZodType<Given>>(setting: Setting): NigShape<Setting> => ({
  eta: setting
    .default(BCLIM.eta as never)
    .describe('for nig: the mean variance of the standardised change over 1000 years'),
  phi: setting
    .default(BCLIM.phi as never)
    .describe('for nig, per 1000 years: the lower, the more of the change comes in jumps'),
  etaPrior: priorOf('eta'),
  phiPrior: priorOf('phi'),
});

export const varianceOption = <Setting extends z.ZodType<Given>>(setting: Setting): z.ZodDefault<Setting> =>
  setting
    .default('learn' as never)
    .describe("for brownian and smooth: of the change over 1000 years, in the variable's units squared");

/** Of those that are given, the options that the walk has no use for. */
export function idleWalkOptions(kind: Walk['kind'], given: WalkOptions): string[] {
  const idle = {
    eta: kind !== 'nig',
    phi: kind !== 'nig',
    variance: kind === 'nig',
    etaPrior: kind !== 'nig' || given.eta !== 'learn',
    phiPrior: kind !== 'nig' || given.phi !== 'learn',
  };
  return (Object.keys(idle) as (keyof typeof idle)[]).filter(
    (name) => idle[name] && given[name] !== undefined,
  );
}

/**
 * What is learnt has a log-normal prior. By default a rate's median lies midway, in logarithms, between a walk that
 * moves by one standardised unit over the whole record and one that does so at every step. `chronologies` are in ka.
 */
export function walkOf(
  kind: Walk['kind'],
  options: WalkOptions,
  { variables, scales }: { readonly variables: readonly string[]; readonly scales: readonly number[] },
  chronologies: readonly (readonly number[])[],
): Walk {
  const gaps = chronologies.flatMap((ages) => ages.slice(1).map((age, i) => age - ages[i])).filter(Boolean);
  const lengths = gaps.length > 0 ? gaps : chronologies.map(() => 1);
  const steps = lengths.length / chronologies.length;
  const meanOf = (power: number): number =>
    lengths.reduce((sum, length) => sum + length ** power, 0) / lengths.length;

  function settingOf(name: Name, median: number, prior?: Prior): WalkSetting {
    const given = options[name] ?? 'learn';
    if (given === 'learn') {
      const [meanlog, sdlog] = prior ?? [Math.log(median), PRIOR_SD[name]];
      return LogNormal({ meanlog, sdlog });
    }
    const values = typeof given === 'number' ? variables.map(() => given) : given;
    if (values.length === variables.length)
      return name === 'variance' ? values.map((value, j) => value / scales[j] ** 2) : values;
    throw new InputError(
      `The option ${name} has ${counted(values.length, 'value')}. Give one, or one for each of ${variables.join(', ')}.`,
    );
  }
  const rate = 1 / (Math.sqrt(steps) * meanOf(kind === 'smooth' ? 2 : 1));
  return kind === 'nig'
    ? {
        kind,
        eta: settingOf('eta', rate, options.etaPrior),
        phi: settingOf('phi', 1 / meanOf(1), options.phiPrior),
      }
    : { kind, variance: settingOf('variance', rate) };
}
