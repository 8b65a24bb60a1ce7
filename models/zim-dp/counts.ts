// For each site and taxon: the posteriors of z and π, and replicates of the count (section 5.2).
import {
  type Axis,
  axis,
  Bernoulli,
  constant,
  createRandom,
  GammaPoisson,
  LogGamma,
  logistic,
  model,
  select,
  ZeroInflatedMultinomial,
} from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import type { Context, Table } from '../calibration.js';
import { totalOf } from '../statistics.js';
import { LEAST_SHAPE } from './model.js';
import type { Problem } from './problem.js';
import { responseAt, type Responses } from './responses.js';
import { blocksOf, columnSummary, drawnResponses, type Row, rowsFrom, thinned } from './tables.js';

const MOST_DRAWS = 400;

interface Data {
  readonly problem: Problem;
  readonly samples: Samples;
  readonly kept: Axis;
  readonly responses: Responses;
  readonly sites: readonly number[];
}

/** Given the responses and a site's effort, z and λ have standard distributions, so the run need not keep them. */
const replicates = model(
  (m, { problem: { training, variables, options }, samples, kept, responses, sites }: Data) => {
    const { taxon } = responses.axes;
    const site = axis('site', sites.length);
    const cells = [kept, site, taxon];
    const y = constant(
      [site, taxon],
      sites.map((i) => training.rows[i]),
    );
    const total = constant(
      [site],
      sites.map((i) => totalOf(training.rows[i])),
    );
    const x = variables.map(({ values }) =>
      constant(
        [site],
        sites.map((i) => values[i]),
      ),
    );
    const paper = options.plan === 'paper';
    const drawn = thinned(samples, paper ? 'log_lambda_total' : 'effort', kept);
    const perSite = constant(
      [kept, site],
      drawn.map((each) => sites.map((i) => each[i])),
    );
    const effort = paper
      ? m.sample('log_total', LogGamma({ shape: total, rate: 1 }), [kept, site]).sub(perSite)
      : perSite;

    const shape = responseAt(x, responses).maximum(LEAST_SHAPE);
    const chance = select(
      y.eq(0),
      logistic(GammaPoisson({ shape, logScale: effort }).logDensity(0).neg()),
      0,
    );
    m.derive('absence', chance.mean(kept).broadcast([site, taxon]));
    const absent = m.sample('z', Bernoulli(chance), cells);
    // The rate is the same for all taxa of a site, and cancels.
    const logRates = m.sample('log_lambda', LogGamma({ shape: shape.add(y), rate: 1 }), cells);
    const whole = total.add(0.5).floor().maximum(1);
    m.sample('y', ZeroInflatedMultinomial({ logRates, absent }, { over: taxon, total: whole }), cells);
  },
);

/** π is Beta(1 + z, 2 − z), so its distribution function is (2 absence − 1) π² + 2 (1 − absence) π. */
const quantileOfPi = (absence: number, share: number): number =>
  share / (1 - absence + Math.sqrt((1 - absence) ** 2 + (2 * absence - 1) * share));

export function countsTable(problem: Problem, samples: Samples, { seed, backend }: Context): Table {
  const { samples: names, taxa, rows: counts } = problem.training;
  function* rows(): Iterator<Row> {
    const kept = axis('kept', Math.min(MOST_DRAWS, samples.chains * samples.draws));
    const responses = drawnResponses(problem, samples, kept);
    const seeds = createRandom(seed, 'replicates');
    for (const sites of blocksOf(names.length, kept.size * taxa.length)) {
      const block = replicates({ problem, samples, kept, responses, sites });
      const { absence, y } = block.simulate({ seed: seeds.integer(2 ** 32), backend });
      for (let cell = 0; cell < absence.values.length; cell++) {
        const [site, k, chance] = [
          sites[Math.floor(cell / taxa.length)],
          cell % taxa.length,
          absence.values[cell],
        ];
        const pi = [(1 + chance) / 3, quantileOfPi(chance, 0.025), quantileOfPi(chance, 0.975)];
        yield [
          names[site],
          taxa[k],
          counts[site][k],
          ...columnSummary(y.values, cell, kept.size),
          chance,
          ...pi,
        ];
      }
    }
  }
  const columns = [
    'sample',
    'taxon',
    'observed',
    'mean',
    'q025',
    'q50',
    'q975',
    'absence',
    'pi_mean',
    'pi_q025',
    'pi_q975',
  ];
  return { name: 'counts', columns, rows: rowsFrom(rows) };
}
