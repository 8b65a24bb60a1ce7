// The volatility of one dated series: standardises it, samples the model, and reports in the series' units.
import * as z from 'zod';
import { createRandom, InputError } from '../../dsl/index.js';
import { diagnose, printPlan, sample, type Samples, summaryTable } from '../../inference/index.js';
import type { Table } from '../calibration.js';
import { gridStepOption, gridTable, regularGrid, spreadCells } from '../history/bridges-grid.js';
import { YEARS_PER_KA } from '../history/problem.js';
import { resolveOptions } from '../options.js';
import { POSTERIOR_COLUMNS } from '../posterior.js';
import { createContext, type Settings } from '../run.js';
import { volatilityModel, volatilityPlans } from './model.js';
import { prepareSeries, type PreparedSeries, type Series } from './series.js';

const positive = z.number().positive();

export const volatilityOptions = {
  name: 'volatility',
  description: 'the normal-inverse Gaussian walk of a dated series (Parnell et al.)',
  options: {
    gridStep: gridStepOption,
    plan: z
      .enum(['interwoven', 'gibbs'])
      .default('interwoven')
      .describe("gibbs is the paper's sampler; interwoven adds a move that makes eta and phi mix"),
    thin: z.int().min(1).default(2).describe('iterations per kept draw'),
    priorSd: positive.default(10).describe('of the normal priors on mu and beta'),
    priorShape: positive.default(0.01).describe('of the gamma priors on eta and phi'),
    priorRate: positive.default(0.01).describe('their rate'),
  },
};

export interface Volatility {
  /** Of `mu`, `beta`, `eta`, `phi` and the variances `v`, for the standardised series with time in ka. */
  readonly samples: Samples;
  /** The series is centre + scale × its standardised value. */
  readonly centre: number;
  readonly scale: number;
  /** `summary`, `volatility` between samples, and `history` on a regular grid. */
  tables(): Table[];
}

const PARAMETERS = ['mu', 'beta', 'eta', 'phi'];

function stepTable({ variable, samples: names, ages, scale }: PreparedSeries, samples: Samples): Table {
  const { values } = samples.get('v');
  const steps = names.length - 1;
  const draws = new Float64Array(values.length / steps);
  const rows = names.slice(0, -1).map((name, step) => {
    for (let i = 0; i < draws.length; i++) draws[i] = scale * Math.sqrt(values[i * steps + step]);
    return [name, variable, ...spreadCells(draws)[0], ages[step], ages[step + 1], scale];
  });
  return {
    name: 'volatility',
    columns: ['sample', 'variable', ...POSTERIOR_COLUMNS, 'age', 'next_age', 'scale'],
    rows,
  };
}

function pathTable(series: PreparedSeries, samples: Samples, grid: readonly number[]): Table {
  const { variable, ages, values, scale } = series;
  const [variances, mu, eta, phi] = ['v', 'mu', 'eta', 'phi'].map((name) => samples.get(name).values);
  const steps = ages.length - 1;
  const walk = {
    variable,
    count: mu.length,
    at: (draw: number) => ({
      ages,
      values,
      variances: variances.subarray(draw * steps, (draw + 1) * steps).map((v) => v * scale * scale),
      shape: eta[draw] * phi[draw] * (scale / YEARS_PER_KA) ** 2,
      drift: (mu[draw] * scale) / YEARS_PER_KA,
    }),
  };
  return gridTable([walk], grid, createRandom(samples.seed, 'bridges'));
}

/** Fits the normal-inverse Gaussian walk to a series that is measured without error. */
export async function volatility(
  given: Series,
  settings: Settings<typeof volatilityOptions.options> = {},
): Promise<Volatility> {
  const { gridStep, plan: planName, thin, ...priors } = resolveOptions(volatilityOptions, settings);
  const context = await createContext(settings);
  const series = prepareSeries(given, context);
  const { ages, values, centre, scale } = series;
  const grid = regularGrid([ages], gridStep);
  const durations = ages.slice(1).map((age, i) => (age - ages[i]) / YEARS_PER_KA);
  const changes = values.slice(1).map((value, i) => (value - values[i]) / scale);
  const still = changes.filter((change) => change === 0).length;
  if (2 * still >= changes.length) {
    throw new InputError(
      `${series.variable} does not change in ${still} of its ${changes.length} steps, which a continuous model ` +
        'cannot describe. Give the values with more digits, or thin the series.',
    );
  }

  const span = (ages[ages.length - 1] - ages[0]) / YEARS_PER_KA;
  const rate = changes.reduce((sum, change) => sum + change * change, 0) / span;
  // The priors are too vague to start from. Chains start on both sides of what the moments suggest.
  function init(chain: number): Record<string, number | number[]> {
    const random = createRandom(context.seed, 'volatility', chain);
    const eta = rate * Math.exp(0.5 * random.normal());
    const phi = (durations.length / span) * Math.exp(random.normal());
    const v = durations.map((duration) => eta * duration * Math.exp(0.5 * random.normal()));
    return { mu: 0, beta: 0, eta, phi, v };
  }

  const plan = volatilityPlans[planName]();
  for (const line of printPlan(plan).split('\n')) context.note(`Plan: ${line}`);
  const { sampler, seed, backend } = context;
  const model = volatilityModel({ steps: series.samples.slice(0, -1), durations, changes, ...priors });
  const warmup = sampler.warmup ?? 500;
  const samples = await sample(model, { ...sampler, warmup, thin, plan, init, seed, backend, warn: false });
  if (settings.warn !== false)
    for (const message of diagnose({ ...samples, names: PARAMETERS })) context.warn(message);
  return {
    samples,
    centre,
    scale,
    tables: () => [
      summaryTable(samples, PARAMETERS),
      stepTable(series, samples),
      pathTable(series, samples, grid),
    ],
  };
}
