// What each layer says of the climate by itself, as intervals.
import { evenly } from '../../../models/evenly.js';
import { groupRows, type Row, type Run } from '../run.js';
import { extent } from './ranges.js';

const POINTS = 200;
/** In sds. */
const REACH = 3.5;

export interface Component {
  readonly weight: number;
  readonly mean: number;
  readonly sd: number;
}

export interface Bar {
  readonly age: number;
  readonly from: number;
  readonly to: number;
}

export interface Marginals {
  /** The 95% and the 50% regions. */
  readonly outer: readonly Bar[];
  readonly inner: readonly Bar[];
}

/** For each share, the intervals of highest density that hold it, on a grid. */
export function densestRegions(
  mixture: readonly Component[],
  shares: readonly number[],
): [number, number][][] {
  const grid = evenly(
    ...extent(mixture.flatMap(({ mean, sd }) => [mean - REACH * sd, mean + REACH * sd])),
    POINTS,
  );
  const step = grid[1] - grid[0];
  // A component narrower than a cell is widened to one, or the grid would miss its mass.
  const widened = mixture.map((each) => ({ ...each, sd: Math.max(each.sd, step / 2) }));
  const densities = grid.map((x) =>
    widened.reduce(
      (sum, { weight, mean, sd }) => sum + (weight / sd) * Math.exp(-0.5 * ((x - mean) / sd) ** 2),
      0,
    ),
  );
  const falling = Float64Array.from(densities).sort().reverse();
  const total = falling.reduce((sum, density) => sum + density, 0);
  return shares.map((share) => {
    let held = 0;
    const least = falling.find((density) => (held += density) >= share * total)!;
    const intervals: [number, number][] = [];
    densities.forEach((density, k) => {
      if (!(density >= least)) return;
      if (!(densities[k - 1] >= least)) intervals.push([grid[k] - step / 2, NaN]);
      intervals.at(-1)![1] = grid[k] + step / 2;
    });
    return intervals;
  });
}

function fromMixtures(run: Run, variable: string, rows: readonly Row[]): Marginals {
  const units = run.table('parameters')?.rows.find((row) => row.text('dimension') === variable);
  const [centre, scale] = ['centre', 'scale'].map((column) => units?.number(column) ?? NaN);
  const ages = new Map(
    run.table('reconstruction')?.rows.map((row) => [row.text('sample'), row.number('age')]),
  );
  const layers = Array.from(groupRows(rows, 'sample'), ([sample, own]) => {
    const mixture = own
      .map((row) => ({
        weight: row.number('weight'),
        mean: centre + scale * row.number(`mean_${variable}`),
        sd: scale / Math.sqrt(row.number(`precision_${variable}`) || row.number('precision')),
      }))
      .filter(({ weight }) => weight > 0);
    const age = ages.get(sample) ?? NaN;
    return densestRegions(mixture, [0.95, 0.5]).map((region) =>
      region.map(([from, to]) => ({ age, from, to })),
    );
  });
  return { outer: layers.flatMap(([outer]) => outer), inner: layers.flatMap(([, inner]) => inner) };
}

/** `history` stores the layers' mixtures, and `reconstruct --time` only their quantiles. */
export function marginalsOf(run: Run, variable: string): Marginals | undefined {
  const mixtures = run.table('mixtures');
  if (mixtures) return fromMixtures(run, variable, mixtures.rows);
  const rows = run.table('per-sample')?.rows.filter((row) => row.text('variable') === variable);
  const outer = rows?.map((row) => ({
    age: row.number('age'),
    from: row.number('q025'),
    to: row.number('q975'),
  }));
  return outer && { outer, inner: [] };
}
