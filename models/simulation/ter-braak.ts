// The three simulation series of ter Braak & Juggins (1993), from their section "Test data".
import * as z from 'zod';
import {
  type Backend,
  type Expr,
  expr,
  Flat,
  InputError,
  LogNormal,
  type Model,
  model,
  type ModelBuilder,
  Poisson,
  positions,
  type Random,
  select,
  Uniform,
  ZeroInflated,
} from '../../dsl/index.js';
import type { Options } from '../calibration.js';
import { type Community, numbered, type Role, rowsOf } from './community.js';
import { design } from './design.js';

const PAPER = { gradient: [0, 100], sites: 100, test: 1000 } as const;

/** The paper gives no parameters. Cut at 100, this has its mean (32), sd (25) and geometric mean (22). */
const candidates = model((m, count: number) => {
  m.sample('x', LogNormal({ meanlog: 3.5, sdlog: 1.25 }), [m.axis('site', count)]);
});

type Curves = Readonly<Record<string, Expr>>;

interface Sites {
  readonly x: readonly number[];
  readonly taxa: number;
  /** Of the taxa's parameters, whose values each simulation is given. */
  readonly names: readonly string[];
  /** Declares the abundances `y`. */
  abundances(m: ModelBuilder, x: Expr, curves: Curves): void;
}

const atSites = model((m, { x, taxa, names, abundances }: Sites) => {
  const values = m.data('x', [m.axis('site', x.length)], x);
  const taxon = m.axis('taxon', taxa);
  const curves = names.map((name) => [name, m.sample(name, Flat(), [taxon])]);
  abundances(m, values, Object.fromEntries(curves));
});

function communityOf(
  curves: Model,
  abundances: (role: Role) => Sites['abundances'],
  random: Random,
  backend: Backend,
): Community {
  const drawn = Object.entries(curves.simulate({ seed: random, backend }));
  const parameters = Object.fromEntries(drawn.filter(([name]) => !name.startsWith('log')));
  const { size, labels } = curves.axis('taxon');
  const assemblages: Community['assemblages'] = ([x], seed, role) => {
    const sites = atSites({ x, taxa: size, names: Object.keys(parameters), abundances: abundances(role) });
    return rowsOf(sites.simulate({ seed, given: parameters, backend }).y);
  };
  return {
    taxa: labels!,
    parameters,
    assemblages,
    sites(count, seed) {
      const environment: number[] = [];
      while (environment.length < count) {
        const { values } = candidates(count).simulate({ seed, backend }).x;
        for (const x of values) if (x <= 100 && environment.length < count) environment.push(x);
      }
      return { environment, rows: assemblages([environment], seed, 'training') };
    },
  };
}

const taxaOption = (count: number): z.ZodDefault<z.ZodInt> =>
  z.int().min(2).max(10_000).default(count).describe('the number of taxa');

const gaussianOptions = {
  part: z
    .enum(['a', 'b', 'c'])
    .default('a')
    .describe('a has evenly spaced, equal curves; b has random optima and peaks; c also random tolerances'),
  length: z.number().min(0.1).max(50).default(4).describe('of the gradient in SD units, 100 / tolerance'),
  taxa: taxaOption(50),
};

const gaussianCurves = model((m, { part, length, taxa }: Options<typeof gaussianOptions>) => {
  const taxon = m.axis('taxon', numbered('taxon', taxa));
  const t = 100 / length;
  const [low, high] = [-3 * t, 100 + 3 * t];
  if (part === 'a') {
    m.derive(
      'optimum',
      positions(taxon)
        .mul((high - low) / (taxa - 1))
        .add(low),
    );
    m.derive('peak', expr(10).broadcast([taxon]));
  } else {
    m.sample('optimum', Uniform(low, high), [taxon]);
    m.derive('peak', m.sample('logPeak', Uniform(Math.log(5), Math.log(20)), [taxon]).exp());
  }
  if (part === 'c') m.sample('tolerance', Uniform(10, 35), [taxon]);
  else m.derive('tolerance', expr(t).broadcast([taxon]));
});

export const seriesOne = design({
  name: 'ter-braak-1',
  description: 'Gaussian responses without noise (ter Braak & Juggins 1993, series I)',
  options: gaussianOptions,
  ...PAPER,
  community(options, random, backend) {
    if (options.part === 'c' && options.length !== 4) {
      throw new InputError(
        'Part c of ter-braak-1 has tolerances from 10 to 35, so its length is 4. Leave length out.',
      );
    }
    const abundances: Sites['abundances'] = (m, x, { optimum, tolerance, peak }) =>
      m.derive('y', peak.mul(x.sub(optimum).div(tolerance).square().mul(-0.5).exp()));
    return communityOf(gaussianCurves(options), () => abundances, random, backend);
  },
});

interface BetaSettings {
  readonly taxa: number;
  readonly length: number;
  readonly optima: readonly [number, number];
  readonly series: 2 | 3;
}

const betaCurves = model((m, { taxa, length, optima, series }: BetaSettings) => {
  const taxon = [m.axis('taxon', numbered('taxon', taxa))];
  m.sample('optimum', Uniform(...optima), taxon); // u
  m.sample('range', Uniform(50 / length, 150 / length), taxon); // r
  m.sample('alpha', Uniform(0.5, 3.5), taxon);
  m.sample('gamma', Uniform(0.5, 3.5), taxon);
  if (series === 2) return void m.sample('peak', Uniform(10, 50), taxon); // A
  m.derive('peak', m.sample('logPeak', Uniform(Math.log(10), Math.log(80)), taxon).exp());
  m.derive('presence', m.sample('logPresence', Uniform(Math.log(0.25), 0), taxon).exp()); // P
});

/** The generalised beta function, scaled to 1 at the optimum. */
function betaResponse(x: Expr, { optimum, range, alpha, gamma }: Curves): Expr {
  const b = alpha.div(alpha.add(gamma));
  const s = x.sub(optimum).div(range).add(b);
  const height = s
    .div(b)
    .pow(alpha)
    .mul(expr(1).sub(s).div(expr(1).sub(b)).pow(gamma));
  return select(s.gt(0).and(s.lt(1)), height.minimum(1), 0);
}

const absence = z.number().min(0).lt(100);

export const seriesTwo = design({
  name: 'ter-braak-2',
  description:
    'Skewed responses with Poisson counts and chosen absences (ter Braak & Juggins 1993, series II)',
  options: {
    noise: absence.default(10).describe('the percentage of absences at the optimum, p; 0 adds none anywhere'),
    testNoise: absence.optional().describe('the same for the test set and the core; noise if not given'),
    taxa: taxaOption(150),
  },
  ...PAPER,
  community({ noise, testNoise = noise, taxa }, random, backend) {
    const abundances =
      (role: Role): Sites['abundances'] =>
      (m, x, curves) => {
        const response = betaResponse(x, curves);
        const level = role === 'training' ? noise : testNoise;
        // Multiplying both shapes by 0.2 leaves b as it is. The paper's level 0 has no absences in the tails either.
        const presence = level === 0 ? 1 : response.pow(0.2).mul(1 - level / 100);
        m.sample('y', ZeroInflated(Poisson(curves.peak.mul(response)), expr(1).sub(presence)));
      };
    return communityOf(
      betaCurves({ taxa, length: 1, optima: [-75, 175], series: 2 }),
      abundances,
      random,
      backend,
    );
  },
});

export const seriesThree = design({
  name: 'ter-braak-3',
  description:
    'The same with random absences and a chosen gradient length (ter Braak & Juggins 1993, series III)',
  options: {
    length: z.number().min(0.1).max(20).default(1).describe('of the gradient in mean ranges of a taxon, R'),
    optima: z
      .enum(['symmetric', 'printed'])
      .default('symmetric')
      .describe('symmetric has optima from -75/R to 100 + 75/R; printed from -75/R to 175/R, as in the text'),
    taxa: taxaOption(150),
  },
  ...PAPER,
  community({ length, optima, taxa }, random, backend) {
    const abundances: Sites['abundances'] = (m, x, curves) => {
      const response = betaResponse(x, curves);
      const absent = expr(1).sub(curves.presence.mul(response));
      m.sample('y', ZeroInflated(Poisson(curves.peak.mul(response)), absent));
    };
    const highest = optima === 'printed' ? 175 / length : 100 + 75 / length;
    const curves = betaCurves({ taxa, length, optima: [-75 / length, highest], series: 3 });
    return communityOf(curves, () => abundances, random, backend);
  },
});
