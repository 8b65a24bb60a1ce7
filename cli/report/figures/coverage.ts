// Whether the intervals hold the observed values as often as they claim.
import * as Plot from '@observablehq/plot';
import type { Figure, Panel } from '../figure.js';
import type { Row } from '../run.js';
import { COLOUR, REFERENCE } from '../theme.js';
import { binomialRange } from './ranges.js';
import { isCovered, type Site, validatedSites } from './sites.js';

const MOST_GROUPS = 10;
const LEAST_IN_GROUP = 15;

function byChance(sites: number, level: number): { low: number; high: number } {
  const [low, high] = binomialRange(sites, level).map((count) => (100 * count) / sites);
  return { low, high };
}

function byLevel(rows: readonly Row[]): Panel {
  const levels = rows.map((row) => ({
    level: 100 * row.number('level'),
    covered: 100 * row.number('coverage'),
    ...byChance(row.number('sites'), row.number('level')),
  }));
  return {
    heading: 'By size of interval',
    height: 270,
    x: { domain: [0, 100], label: 'Central interval (%)' },
    y: { domain: [0, 100], label: 'Sites inside it (%)' },
    marks: [
      Plot.areaY(levels, { x: 'level', y1: 'low', y2: 'high', fill: COLOUR.band }),
      Plot.line([0, 100], { x: [0, 100], y: [0, 100], ...REFERENCE }),
      Plot.dot(levels, { x: 'level', y: 'covered', fill: COLOUR.main, r: 3 }),
    ],
  };
}

/** Grouped by the prediction: a sound posterior need not cover equally at each observed value. */
function alongGradient(variable: string, sites: readonly Site[]): Panel {
  const sorted = sites.toSorted((a, b) => a.mean - b.mean);
  const count = Math.max(1, Math.min(MOST_GROUPS, Math.floor(sites.length / LEAST_IN_GROUP)));
  const start = (group: number): number => Math.round((group * sites.length) / count);
  const groups = Array.from({ length: count }, (_, group) => {
    const own = sorted.slice(start(group), start(group + 1));
    const [from, to] = [own[0].mean, (sorted[start(group + 1)] ?? own.at(-1)).mean];
    const covered = (100 * own.filter(isCovered).length) / own.length;
    return { from, to, middle: (from + to) / 2, covered, ...byChance(own.length, 0.95) };
  });
  const least = Math.min(...groups.flatMap(({ covered, low }) => [covered, low]));
  return {
    heading: 'Along the gradient',
    height: 270,
    x: { label: `Predicted ${variable}` },
    y: { domain: [Math.max(0, least - 5), 100], nice: true, label: 'Sites inside the 95% interval (%)' },
    marks: [
      Plot.rect(groups, { x1: 'from', x2: 'to', y1: 'low', y2: 'high', fill: COLOUR.band, stroke: 'white' }),
      Plot.ruleY([95], REFERENCE),
      Plot.dot(groups, { x: 'middle', y: 'covered', fill: COLOUR.main, r: 3 }),
    ],
  };
}

export const coverage: Figure = (run) =>
  validatedSites(run).map(([variable, sites]) => {
    const levels = run.table('coverage')?.rows.filter((row) => row.text('variable') === variable) ?? [];
    const inside = sites.filter(isCovered).length;
    return {
      name: `coverage-${variable}`,
      title: `Coverage of the intervals for ${variable}`,
      caption:
        `The 95% interval holds the observed value at ${inside} of ${sites.length} sites ` +
        `(${((100 * inside) / sites.length).toFixed(1)}%). Points below the shading mean intervals that are too narrow ` +
        'or misplaced, and points above it intervals that are too wide. Along the gradient, the sites are in groups ' +
        'of equal size. The shading takes the sites as independent.',
      columns: levels.length > 0 ? 2 : 1,
      panels: [...(levels.length > 0 ? [byLevel(levels)] : []), alongGradient(variable, sites)],
      legend: [
        { label: 'Found', colour: COLOUR.main, shape: 'dot' },
        { label: 'Claimed', colour: COLOUR.muted, shape: 'dashed' },
        { label: 'Expected by chance (95%)', colour: COLOUR.band, shape: 'band' },
      ],
    };
  });
