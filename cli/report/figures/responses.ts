// The main taxa along the gradient, under the model's response curves.
import * as Plot from '@observablehq/plot';
import { evenly } from '../../../models/evenly.js';
import type { Figure, Panel } from '../figure.js';
import { points } from '../points.js';
import { COLOUR, shortened } from '../theme.js';
import { type Curve, SOURCES } from './curves.js';
import { extent, type Range } from './ranges.js';
import { trainingOf } from './training.js';

export const MOST_TAXA = 9;
const POINTS = 61;
/** Of a larger training set, evenly spaced sites are drawn. */
const MOST_SITES = 1500;

export interface Abundance {
  readonly x: number;
  readonly percent: number;
}

export const someSites = <T>(sites: readonly T[]): readonly T[] =>
  sites.length <= MOST_SITES
    ? sites
    : Array.from({ length: MOST_SITES }, (_, k) => sites[Math.floor((k * sites.length) / MOST_SITES)]);

export const sitesShown = (count: number): string =>
  count > MOST_SITES
    ? `${MOST_SITES} of the ${count} training sites (taken evenly through the file)`
    : `${count} training sites`;

export function taxonPanel(
  taxon: string,
  variable: string,
  domain: Range,
  data: readonly Abundance[],
  curve: Curve = {},
): Panel {
  const { line = [], niche } = curve;
  const [banded, conditional] = [line[0]?.low !== undefined, line[0]?.ifPresent !== undefined];
  const within = (x: number): number => Math.max(domain[0], Math.min(domain[1], x));
  return {
    heading: shortened(taxon, 26),
    height: 165,
    x: { domain, inset: 4, ticks: 4, label: variable },
    y: { zero: true, nice: true, ticks: 4, insetBottom: 3, label: 'Abundance (%)' },
    marks: [
      niche && Number.isFinite(niche.tolerance)
        ? Plot.rect([niche], {
            x1: () => within(niche.optimum - niche.tolerance),
            x2: () => within(niche.optimum + niche.tolerance),
            fill: COLOUR.band,
          })
        : null,
      banded ? Plot.areaY(line, { x: 'x', y1: 'low', y2: 'high', fill: COLOUR.band }) : null,
      points(data, { x: 'x', y: 'percent', colour: COLOUR.muted }),
      conditional
        ? Plot.line(line, { x: 'x', y: 'ifPresent', stroke: COLOUR.accent, strokeDasharray: '4 3' })
        : null,
      line.length > 0 ? Plot.line(line, { x: 'x', y: 'y', stroke: COLOUR.main, strokeWidth: 2 }) : null,
      niche ? Plot.ruleX([niche.optimum], { stroke: COLOUR.main, strokeWidth: 2 }) : null,
    ],
  };
}

export const responses: Figure = (run) =>
  run.record.variables.flatMap((variable) => {
    if (!run.record.files.includes('main-taxa-training.csv')) return [];
    const training = trainingOf(run);
    const sites = [...training.sites(variable)];
    const domain = extent(sites.map(([, x]) => x));
    const grid = evenly(...domain, POINTS);
    const curves = SOURCES.map((source) => source(run, variable, grid)).find(Boolean);
    const taxa = [...training.taxa].filter(([taxon]) => curves?.of(taxon)).slice(0, MOST_TAXA);
    if (!curves || taxa.length === 0) return [];
    const panels = taxa.map(([taxon, rows]) => {
      const percents = new Map(rows.map((row) => [row.text('sample'), row.number('percent')]));
      const data = someSites(sites).map(([site, x]) => ({ x, percent: percents.get(site) ?? 0 }));
      return taxonPanel(taxon, variable, domain, data, curves.of(taxon));
    });
    return {
      name: `responses-${variable}`,
      title: `Responses of the main taxa to ${variable}`,
      caption:
        `The most abundant taxa of the ${run.command === 'validate' ? 'training set' : 'core'}, at ${sitesShown(sites.length)}` +
        `. ${curves.caption}`,
      columns: 3,
      panels,
      legend: [{ label: 'Training site', colour: COLOUR.muted, shape: 'dot' }, ...curves.legend],
    };
  });
