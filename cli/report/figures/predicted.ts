// Predicted against observed, and the residuals.
import * as Plot from '@observablehq/plot';
import { counted, rounded } from '../../../models/wording.js';
import type { Figure, Panel } from '../figure.js';
import { points } from '../points.js';
import { COLOUR, REFERENCE } from '../theme.js';
import { extent, type Range } from './ranges.js';
import { type Site, validatedSites } from './sites.js';

/** With more sites, their intervals would merge into one block. */
const MOST_INTERVALS = 250;
const BIAS_INTERVALS = 10;

export function againstObserved(
  variable: string,
  sites: readonly Site[],
  domain: Range,
  intervals = false,
): Panel {
  return {
    height: 310,
    x: { domain, nice: true, ticks: 5, label: `Observed ${variable}` },
    y: { domain, nice: true, ticks: 5, label: `Predicted ${variable}` },
    marks: [
      intervals ? Plot.ruleX(sites, { x: 'observed', y1: 'lower', y2: 'upper', stroke: COLOUR.band }) : null,
      points(sites, { x: 'observed', y: 'mean' }),
      Plot.line(domain, { x: domain, y: domain, ...REFERENCE, stroke: COLOUR.ink }),
    ],
  };
}

/** The mean residual in each of the right-closed intervals that `max_bias` is taken over. */
export function intervalBiases(sites: readonly Site[]): { from: number; to: number; bias: number }[] {
  const [low, high] = extent(sites.map(({ observed }) => observed));
  const edge = (k: number): number =>
    k === BIAS_INTERVALS ? high : low + k * ((high - low) / BIAS_INTERVALS);
  return Array.from({ length: BIAS_INTERVALS }, (_, k) => {
    const [from, to] = [edge(k), edge(k + 1)];
    const own = sites.filter(({ observed }) => (k === 0 || observed > from) && observed <= to);
    return { from, to, bias: own.reduce((sum, site) => sum + site.observed - site.mean, 0) / own.length };
  }).filter(({ bias }) => !Number.isNaN(bias));
}

const residuals = (variable: string, sites: readonly Site[]): Panel => ({
  heading: 'Residuals',
  marginLeft: 64,
  height: 310,
  x: { nice: true, label: `Observed ${variable}` },
  y: { nice: true, label: 'Observed − predicted' },
  marks: [
    points(sites, { x: 'observed', y: ({ observed, mean }: Site) => observed - mean }),
    Plot.ruleY([0], { ...REFERENCE, stroke: COLOUR.ink }),
    Plot.ruleY(intervalBiases(sites), {
      x1: 'from',
      x2: 'to',
      y: 'bias',
      stroke: COLOUR.accent,
      strokeWidth: 2.5,
    }),
  ],
});

export const predicted: Figure = (run) =>
  validatedSites(run).map(([variable, sites]) => {
    const intervals = sites.length <= MOST_INTERVALS;
    const domain = extent(
      sites.flatMap(({ observed, mean, lower, upper }) => [
        observed,
        ...(intervals ? [lower, upper] : [mean]),
      ]),
    );
    const scores = run.table('performance')?.rows.find((row) => row.text('variable') === variable);
    const figures = Object.entries({ rmsep: 'RMSEP', r2: 'r²', max_bias: 'maximum bias' })
      .filter(([column]) => Number.isFinite(scores?.number(column)))
      .map(([column, label]) => `, ${label} ${rounded(scores!.number(column))}`);
    return {
      name: `predicted-${variable}`,
      title: `Predicted against observed ${variable}`,
      caption:
        `Each site is predicted by a fit that leaves it out: ${counted(sites.length, 'site')}${figures.join('')}. ` +
        'Dashed lines mark a perfect prediction. Residuals that rise from left to right show that the ends of the ' +
        'gradient are pulled towards its middle.',
      columns: 2,
      panels: [
        { heading: 'Predictions', ...againstObserved(variable, sites, domain, intervals) },
        residuals(variable, sites),
      ],
      legend: [
        { label: 'Site', colour: COLOUR.main, shape: 'dot' },
        ...(intervals ? [{ label: '95% interval', colour: COLOUR.band, shape: 'line' } as const] : []),
        { label: 'Mean residual in a tenth of the range', colour: COLOUR.accent, shape: 'line' },
      ],
    };
  });
