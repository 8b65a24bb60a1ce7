// Taxa whose parameters have been drawn, and the training set, test set and core that are drawn from them.
import {
  type Backend,
  createRandom,
  expr,
  model,
  type Random,
  RandomWalk,
  type Tensor,
  Uniform,
} from '../../dsl/index.js';
import type { Context, TrainingSet } from '../calibration.js';
import { holdsTaxa } from '../checks.js';
import { evenly } from '../evenly.js';
import { rangeOf } from '../statistics.js';
import { counted, listNames, rounded } from '../wording.js';
import type { Layout, SampleValues } from './layout.js';

/** `environment` holds the true values. */
export interface SimulatedSet extends TrainingSet {
  readonly ages?: readonly number[];
}

export interface Simulation {
  readonly training: SimulatedSet;
  readonly test?: SimulatedSet;
  readonly core?: SimulatedSet;
  /** The true parameters, which all three share. */
  readonly parameters: Readonly<Record<string, Tensor>>;
  readonly options: Readonly<Record<string, unknown>>;
  /** Figures that describe the training set. */
  readonly summary: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

export type Role = 'training' | 'test' | 'core';

export type Gradient = readonly [lowest: number, highest: number];

export interface Community {
  readonly taxa: readonly string[];
  readonly parameters: Simulation['parameters'];
  readonly summary?: Simulation['summary'];
  /** An assemblage for each sample. `values` has a list for each variable. */
  assemblages(values: readonly (readonly number[])[], random: Random, role: Role): Float64Array[];
  /** Training sites at random, where they are not simply uniform on the gradient. */
  sites?(count: number, random: Random): { environment: number[]; rows: Float64Array[] };
}

const PREFIXES = { training: 'site', test: 'test', core: 'layer' };
const SETS = { training: 'training set', test: 'test set', core: 'core' };
const YEARS_PER_LAYER = 100;

/** Names that sort in their own order. */
export const numbered = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, i) => prefix + String(i + 1).padStart(String(count).length, '0'));

/** The rows of a tensor on two axes. */
export const rowsOf = ({ axes: [rows, columns], values }: Tensor): Float64Array[] =>
  Array.from({ length: rows.size }, (_, i) => values.slice(i * columns.size, (i + 1) * columns.size));

const scattered = model((m, { count, gradient }: { count: number; gradient: Gradient }) => {
  m.sample('x', Uniform(...gradient), [m.axis('site', count)]);
});

/** Over its whole length the walk's sd is a third of the gradient, whose ends reflect it. */
const wandering = model((m, { count, gradient: [low, high] }: { count: number; gradient: Gradient }) => {
  const over = m.axis('layer', count);
  const start = m.sample('start', Uniform(0, 1));
  const walk = m.sample('walk', RandomWalk({ start, variance: 1 / (9 * count) }, { over }));
  const reflected = expr(1).sub(walk.sub(walk.div(2).floor().mul(2)).sub(1).abs());
  m.derive('x', reflected.mul(high - low).add(low));
});

function place(role: Role, count: number, gradient: Gradient, seed: Random, backend: Backend): number[] {
  if (role === 'test') return evenly(...gradient, count);
  const declared = (role === 'core' ? wandering : scattered)({ count, gradient });
  return Array.from(declared.simulate({ seed, backend }).x.values);
}

function warnOfOddSamples(role: Role, set: SimulatedSet, [low, high]: Gradient, { warn }: Context): void {
  const empty = set.samples.filter((_, s) => !holdsTaxa(set.rows[s]));
  if (empty.length > 0) {
    warn(
      `The simulated ${SETS[role]} has ${counted(empty.length, 'sample')} with no taxa (${listNames(empty)}), which no calibration can use.`,
    );
  }
  const [least, most] = rangeOf(set.environment);
  const slack = 1e-9 * (high - low);
  if (least < low - slack || most > high + slack) {
    warn(
      `The ${SETS[role]} has ${set.variable} from ${rounded(least)} to ${rounded(most)}, but the responses were set for ` +
        `${rounded(low)} to ${rounded(high)}. Check its units, unless you mean to extrapolate.`,
    );
  }
}

/** One result for each variable. Each set has a stream of its own, so asking for one does not change another. */
export function drawSets(
  community: Community,
  gradients: Readonly<Record<string, Gradient>>,
  variables: readonly string[],
  layout: Layout & Required<Pick<Layout, 'sites'>>,
  context: Context,
): Omit<Simulation, 'options' | 'warnings' | 'notes'>[] {
  const { taxa, parameters } = community;

  function draw(role: Role, given: number | SampleValues): SimulatedSet[] {
    const random = createRandom(context.seed, 'simulate', role);
    const drawn =
      role === 'training' && typeof given === 'number' ? community.sites?.(given, random) : undefined;
    const { samples, ages, values }: SampleValues =
      typeof given !== 'number'
        ? given
        : {
            samples: numbered(PREFIXES[role], given),
            ages: role === 'core' ? Array.from({ length: given }, (_, i) => i * YEARS_PER_LAYER) : undefined,
            values: {
              [variables[0]]:
                drawn?.environment ?? place(role, given, gradients[variables[0]], random, context.backend),
            },
          };
    const lists = variables.map((variable) => values[variable]);
    const rows = drawn?.rows ?? community.assemblages(lists, random, role);
    const shared = { samples, taxa, rows, source: `The simulated ${SETS[role]}`, ...(ages && { ages }) };
    const sets = variables.map((variable, v) => ({ ...shared, variable, environment: lists[v] }));
    for (const set of sets) warnOfOddSamples(role, set, gradients[set.variable], context);
    return sets;
  }

  const training = draw('training', layout.sites);
  const [test, core] = (['test', 'core'] as const).map((role) =>
    layout[role] ? draw(role, layout[role]) : undefined,
  );
  const { rows } = training[0];
  const occurrences = taxa.map((_, k) => rows.filter((row) => row[k] > 0).length);
  const presences = occurrences.reduce((sum, count) => sum + count);
  const summary = {
    occurringTaxa: occurrences.filter((count) => count > 0).length,
    richness: presences / rows.length,
    samplingDensity: presences / taxa.length,
    ...community.summary,
  };
  return variables.map((_, v) => ({
    training: training[v],
    test: test?.[v],
    core: core?.[v],
    parameters,
    summary,
  }));
}
