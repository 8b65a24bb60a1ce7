// Bclim's stages 3 to 6: from marginal data posteriors and ages to a climate history in the user's units.
import { InputError } from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import type { Context, Options, Table } from '../calibration.js';
import { DRAWS_PER_COMPONENT, fitMixtures, type LayerMixtures, type LayerPoints } from '../layer-mixtures.js';
import { resolveOptions } from '../options.js';
import { createContext, type Settings } from '../run.js';
import { counted, listNames } from '../wording.js';
import { regularGrid } from './bridges-grid.js';
import { historyOptions, type HistoryShape } from './options.js';
import { type HistoryProblem, YEARS_PER_KA } from './problem.js';
import { sampleHistory } from './sample.js';
import { historyTables } from './tables.js';
import { walkOf } from './walk.js';

/** What each layer's own data say about the climate, under a flat prior. */
export interface MarginalPosteriors {
  readonly variables: readonly string[];
  readonly points: readonly LayerPoints[];
}

export interface History {
  /** In the order in which the layers were given. Pass them in again to skip the fitting. */
  readonly mixtures: LayerMixtures;
  /** Of `climate` and the variances `v`, on the standardised scale and youngest first; and of what was learnt. */
  readonly samples: Samples;
  /** For each draw, chain after chain: the index of its chronology. */
  readonly chronology: Int32Array;
  /** `reconstruction`, `volatility`, `history`, `summary`, `mixtures` and `parameters`. */
  tables(): Table[];
}

function fitLayers(
  { points, variables }: MarginalPosteriors,
  { components, covariance }: Options<HistoryShape>,
  { seed, backend, warn }: Context,
): LayerMixtures {
  const wanted = DRAWS_PER_COMPONENT * components;
  const few = points.filter(({ columns, spacing }) => !spacing && columns[0]?.length < wanted);
  const mixtures = fitMixtures(points, variables, { components, covariance, seed, backend });
  if (few.length > 0) {
    warn(
      `Fewer than ${wanted} draws, and so fewer components, describe ${counted(few.length, 'sample')} ` +
        `(${listNames(few.map(({ sample }) => sample))}). Give several hundred draws of each.`,
    );
  }
  return mixtures;
}

/** The layers from youngest to oldest. Layers that always tie keep their order. */
function orderByAge(samples: readonly string[], chronologies: readonly ArrayLike<number>[]): number[] {
  const wrong = chronologies.findIndex(({ length }) => length !== samples.length);
  if (wrong >= 0) {
    throw new InputError(
      `Chronology ${wrong + 1} has ${counted(chronologies[wrong].length, 'age')} for ` +
        `${counted(samples.length, 'sample')}. Give one for each, in the same order.`,
    );
  }
  const totals = samples.map((sample, i) => {
    const total = chronologies.reduce((sum, ages) => sum + ages[i], 0);
    if (chronologies.length > 0 && Number.isFinite(total)) return total;
    throw new InputError(`Sample '${sample}' lacks an age. Give it a number in every chronology.`);
  });
  return samples.map((_, i) => i).sort((a, b) => totals[a] - totals[b]);
}

/** `chronologies` are in years before 1950, in the order of the layers. Fixed ages are one chronology. */
export async function history(
  layers: MarginalPosteriors | LayerMixtures,
  chronologies: readonly ArrayLike<number>[],
  settings: Settings<HistoryShape> = {},
): Promise<History> {
  const options = resolveOptions(historyOptions, settings);
  const context = await createContext(settings);
  const { variables } = layers;
  const names = 'points' in layers ? layers.points.map(({ sample }) => sample) : layers.samples;
  if (names.length < 2) throw new InputError(`A history needs at least 2 samples, not ${names.length}.`);
  const order = orderByAge(names, chronologies);
  const years = chronologies.map((ages) => order.map((i) => ages[i]));
  const grid = regularGrid(years, options.gridStep);

  const mixtures = 'points' in layers ? fitLayers(layers, options, context) : layers;
  const inKa = years.map((ages) => ages.map((age) => age / YEARS_PER_KA));
  const walk = walkOf(options.walk, options, mixtures, inKa);
  const problem: HistoryProblem = {
    layers: order.map((i) => names[i]),
    variables,
    mixtures: order.map((i, layer) => ({
      layer,
      weights: mixtures.layers[i].map(({ weight }) => weight),
      means: mixtures.layers[i].map(({ means }) => means),
      precisions: mixtures.layers[i].map(({ precisions }) => precisions),
    })),
    chronologies: inKa,
    walk,
  };
  const { sampler: chainSettings, ...rest } = context;
  const { plan, schedule, thin } = options;
  const warn = settings.warn !== false && context.warn;
  const draws = await sampleHistory(problem, { ...chainSettings, ...rest, warn, plan, schedule, thin });
  return {
    mixtures,
    ...draws,
    tables: () => historyTables({ ...draws, mixtures, walk, order, years, grid }),
  };
}
