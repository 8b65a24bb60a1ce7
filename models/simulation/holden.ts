// BUMPER's artificial training sets (Holden et al. 2017, section 3.1).
import * as z from 'zod';
import {
  type Expr,
  expr,
  Flat,
  HurdleExponential,
  InputError,
  model,
  type Operand,
  positions,
  type Random,
  select,
  type Tensor,
  Uniform,
} from '../../dsl/index.js';
import type { Options } from '../calibration.js';
import { totalOf } from '../statistics.js';
import { rounded } from '../wording.js';
import { numbered, rowsOf } from './community.js';
import { design } from './design.js';

const GRADIENT = [100, 200] as const;
/** The β_N at which the expected total is measured, and at how many points. */
const PILOT = { scale: 10, points: 200 };
const ACCEPTED = { least: 90, most: 110 };
/** Cells drawn at once. */
const BATCH = 100_000;
/** Refusals in a row after which a total near 100 is taken to be out of reach. */
const MOST_REFUSALS = 100_000;

const positive = z.number().positive();

const options = {
  presenceScale: positive
    .default(0.1)
    .describe('beta_p, of the chance of presence at the optimum; sets the richness'),
  tolerances: z
    .tuple([positive, positive])
    .refine(([lower, upper]) => lower < upper, 'Give the lower bound first')
    .default([15, 25])
    .describe('t_L and t_H, on a gradient of length 100'),
  abundanceScale: positive.optional().describe('beta_N, in percent; solved for a total of 100 if not given'),
  taxa: z.int().min(2).max(10_000).default(100).describe('the number of taxa'),
};

/** The value below which lies `share` of an exponential that is cut at `upper`: Eq. 15. */
const cutExponential = (share: Expr, scale: Operand, upper: number): Expr =>
  share.mul(expr(-upper).div(scale).expm1()).log1p().mul(scale).neg();

function logResponse(x: Expr, { optimum, tolerance }: Record<string, Expr>): Expr {
  return x.sub(optimum).div(tolerance).square().mul(-0.5);
}

/** The mean of Eq. 12's exponential, which is cut at 100. */
const cutMean = (mean: Expr): Expr =>
  select(mean.gt(1), mean.sub(expr(100).div(expr(100).div(mean).expm1())), mean);

const curves = model((m, { taxa, tolerances, presenceScale, abundanceScale }: Options<typeof options>) => {
  const point = m.axis('point', PILOT.points);
  const taxon = [m.axis('taxon', numbered('taxon', taxa))];
  const optimum = m.sample('optimum', Uniform(...GRADIENT), taxon); // u
  const tolerance = m.sample('tolerance', Uniform(...tolerances), taxon); // t
  const scaling = m.sample('scaling', Uniform(0.2, 1), taxon); // P
  const [presenceRank, abundanceRank] = ['presenceRank', 'abundanceRank'].map((name) =>
    m.sample(name, Uniform(0, 1), taxon),
  );
  const presence = m.derive('peakPresence', cutExponential(presenceRank, presenceScale, 1)); // p

  // The paper estimates this expectation from 10,000 simulated sites.
  const x = positions(point)
    .add(0.5)
    .mul(100 / PILOT.points)
    .add(GRADIENT[0]);
  const response = logResponse(x, { optimum, tolerance });
  const pilot = cutMean(cutExponential(abundanceRank, PILOT.scale, 100).mul(response.exp()));
  const total = presence
    .mul(response.mul(scaling).exp())
    .mul(pilot)
    .sum(...taxon)
    .mean(point);
  const scale = m.derive('abundanceScale', abundanceScale ?? expr(100 * PILOT.scale).div(total)); // β_N
  m.derive('peakAbundance', cutExponential(abundanceRank, scale, 100)); // N
});

const PARAMETERS = ['optimum', 'tolerance', 'scaling', 'peakPresence', 'peakAbundance'];

/** Each draw is given the taxa's parameters, and may be given the values. */
const percentages = model((m, { sites, taxa }: { sites: number; taxa: number }) => {
  const values = m.sample('x', Uniform(...GRADIENT), [m.axis('site', sites)]);
  const taxon = m.axis('taxon', taxa);
  const [optimum, tolerance, scaling, peakPresence, peakAbundance] = PARAMETERS.map((name) =>
    m.sample(name, Flat(), [taxon]),
  );
  const response = logResponse(values, { optimum, tolerance });
  const mean = peakAbundance.mul(response.exp()).maximum(Number.MIN_VALUE); // Eq. 10
  const presence = peakPresence.mul(response.mul(scaling).exp()); // Eq. 11
  m.sample('y', HurdleExponential({ presence, mean, upper: 100 })); // Eq. 12
});

/** The row scaled to 100, if its total is near enough. */
function closed(row: Float64Array): Float64Array | undefined {
  const total = totalOf(row);
  return total >= ACCEPTED.least && total <= ACCEPTED.most ? row.map((y) => 100 * (y / total)) : undefined;
}

function giveUp(where: string): never {
  throw new InputError(
    `None of ${MOST_REFUSALS} assemblages ${where} had a total of ${ACCEPTED.least} to ${ACCEPTED.most}%. ` +
      'Keep the values between 100 and 200, leave abundanceScale out, or raise taxa, presenceScale or tolerances.',
  );
}

export const holden = design({
  name: 'holden',
  description: "BUMPER's artificial training sets, in percentages (Holden et al. 2017, section 3.1)",
  options,
  presets: {
    'type-1': { presenceScale: 0.1, tolerances: [15, 25] },
    'type-2': { presenceScale: 0.5, tolerances: [15, 25] },
    'type-3': { presenceScale: 0.2, tolerances: [5, 15] },
  },
  gradient: GRADIENT,
  sites: 100,
  test: 0,

  community(chosen, random, backend) {
    const drawn = curves(chosen).simulate({ seed: random, backend });
    const parameters = Object.fromEntries(PARAMETERS.map((name) => [name, drawn[name]]));
    const batch = Math.ceil(BATCH / chosen.taxa);
    const sites = percentages({ sites: batch, taxa: chosen.taxa });
    const draw = (seed: Random, x?: readonly number[]): Record<string, Tensor> =>
      sites.simulate({ seed, backend, given: { ...parameters, ...(x && { x }) } });

    return {
      taxa: numbered('taxon', chosen.taxa),
      parameters,
      summary: { abundanceScale: drawn.abundanceScale.values[0] },

      // A site that is refused is replaced by one at a new value.
      sites(count, seed) {
        const [environment, rows]: [number[], Float64Array[]] = [[], []];
        for (let refusals = 0; rows.length < count;) {
          const { x, y } = draw(seed);
          rowsOf(y)
            .map(closed)
            .forEach((row, i) => {
              refusals = row ? 0 : refusals + 1;
              if (!row || rows.length === count) return;
              environment.push(x.values[i]);
              rows.push(row);
            });
          if (refusals >= MOST_REFUSALS && rows.length < count) giveUp('in a row');
        }
        return { environment, rows };
      },

      // A sample whose value is given keeps it, and is drawn again.
      assemblages([values], seed) {
        const rows: Float64Array[] = [];
        const refusals = values.map(() => 0);
        for (
          let waiting = values.map((_, s) => s);
          waiting.length > 0;
          waiting = waiting.filter((s) => !rows[s])
        ) {
          const tried = Array.from({ length: batch }, (_, i) => waiting[i % waiting.length]);
          const x = tried.map((s) => values[s]);
          rowsOf(draw(seed, x).y).forEach((row, i) => {
            const s = tried[i];
            const kept = rows[s] ?? closed(row);
            if (kept) rows[s] = kept;
            else if (++refusals[s] >= MOST_REFUSALS) giveUp(`at ${rounded(values[s])}`);
          });
        }
        return rows;
      },
    };
  },
});
