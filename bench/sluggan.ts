// Sluggan Bog from the reference mixtures, and how far a run is from the reference posterior.
import { readFileSync } from 'node:fs';
import { type ParameterSummary, type Samples, summarise } from '../index.js';
import type { HistoryProblem } from '../models/history/problem.js';
import { referencePath } from './measurement.js';

export type Dating = 'fixed' | 'ensemble';

const linesOf = (...path: string[]): string[] =>
  readFileSync(referencePath(...path), 'utf8')
    .trim()
    .split(/\r?\n/);

export const bclimRows = (file: string): string[][] =>
  linesOf('reference/bclim', `${file}.csv`)
    .slice(1)
    .map((line) => line.split(','));

export function sluggan(dating: Dating): HistoryProblem {
  const [ages, components] = [bclimRows('fixed-ages'), bclimRows('mixtures')];
  const mixtures = ages.map(([name], layer) => {
    const own = components.filter((row) => row[0] === name).map((row) => row.slice(2).map(Number));
    return {
      layer,
      weights: own.map(([weight]) => weight),
      means: own.map((row) => row.slice(1, 4)),
      precisions: own.map((row) => [row[4], row[4], row[4]]),
    };
  });
  return {
    layers: ages.map(([name]) => name),
    variables: bclimRows('parameters').map(([name]) => name),
    mixtures,
    chronologies:
      dating === 'fixed'
        ? [ages.map(([, age]) => Number(age))]
        : linesOf('data/sluggan/chronologies-bclim.txt').map((line) => line.trim().split(/\s+/).map(Number)),
    walk: { kind: 'nig', eta: 2.66, phi: 15.33 },
  };
}

/** The worst over all layers and variables. */
export interface Agreement {
  /** The error of a climate's mean, in posterior sds. */
  readonly mean: number;
  /** The relative errors of a climate's or a volatility's sd, and of a volatility's mean. */
  readonly sd: number;
  readonly volatility: number;
  /** The least bulk ESS. */
  readonly ess: number;
}

export function agreement(samples: Samples, dating: Dating): Agreement {
  const { axes, values } = samples.get('v');
  const volatilities = { ...samples, get: () => ({ axes, values: values.map(Math.sqrt) }) };
  const rows = [...summarise(samples, ['climate']), ...summarise(volatilities, ['v'])];
  const byName = new Map(rows.map((row) => [row.parameter, row]));
  const ours = (name: string, [layer, variable]: string[]): ParameterSummary =>
    byName.get(`${name}[${layer},${variable}]`)!;
  const units = new Map(bclimRows('parameters').map(([name, ...rest]) => [name, rest.map(Number)]));

  const climate = bclimRows(`gibbs-${dating}-climate`).map((row) => {
    const [{ mean, sd }, [centre, scale]] = [ours('climate', row), units.get(row[1])!];
    return [(centre + scale * mean - Number(row[2])) / Number(row[3]), (scale * sd) / Number(row[3]) - 1];
  });
  const volatility = bclimRows(`gibbs-${dating}-volatility`).map((row) => {
    const { mean, sd } = ours('v', row);
    return [mean / Number(row[2]) - 1, sd / Number(row[3]) - 1];
  });
  const worst = (errors: number[][], column: number): number =>
    Math.max(...errors.map((error) => Math.abs(error[column])));
  return {
    mean: worst(climate, 0),
    sd: worst([...climate, ...volatility], 1),
    volatility: worst(volatility, 0),
    ess: Math.min(...rows.map(({ essBulk }) => essBulk)),
  };
}
