// What `varve simulate` made.
import * as Plot from '@observablehq/plot';
import { counted } from '../../../models/wording.js';
import type { Drawing, Figure, Panel } from '../figure.js';
import { points } from '../points.js';
import type { Run } from '../run.js';
import { COLOUR, shortened } from '../theme.js';
import { extent } from './ranges.js';
import { MOST_TAXA, sitesShown, someSites, taxonPanel } from './responses.js';

const MOST_PANELS = 9;

function communities(run: Run): Drawing[] {
  const [taxa, env] = [run.table('taxa'), run.table('env')];
  if (!taxa || !env) return [];
  const names = taxa.columns.slice(1);
  // The two tables have the sites in the same order.
  const sites = someSites([...taxa.rows.keys()]).map((site) => {
    const values = names.map((name) => taxa.rows[site].number(name));
    const total = values.reduce((sum, value) => sum + value, 0) || 1;
    return { env: env.rows[site], percents: values.map((value) => (100 * value) / total) };
  });
  const sums = names.map((_, k) => sites.reduce((sum, { percents }) => sum + percents[k], 0));
  const main = [...names.keys()].sort((a, b) => sums[b] - sums[a]).slice(0, MOST_TAXA);
  return run.record.variables.map((variable) => {
    const domain = extent(sites.map((site) => site.env.number(variable)));
    return {
      name: `simulated-taxa-${variable}`,
      title: `Simulated taxa along ${variable}`,
      caption: `The ${main.length} most abundant of ${counted(names.length, 'simulated taxon', 'simulated taxa')}, as shares of each site's total, at ${sitesShown(taxa.rows.length)}.`,
      columns: 3,
      panels: main.map((k) =>
        taxonPanel(
          names[k],
          `Simulated ${variable}`,
          domain,
          sites.map((site) => ({ x: site.env.number(variable), percent: site.percents[k] })),
        ),
      ),
    };
  });
}

function core(run: Run): Drawing[] {
  const [truth, ages] = [run.table('core-truth'), run.table('core-ages')];
  if (!truth) return [];
  const along = ages?.columns.find((column) => /^age/i.test(column)) ?? ages?.columns[1];
  const panels = run.record.variables.map((variable): Panel => {
    const samples = truth.rows.map((row, k) => ({
      x: along ? ages!.rows[k].number(along) : k + 1,
      y: row.number(variable),
    }));
    return {
      height: 220,
      x: { label: along ?? 'Sample', tickFormat: '~f' },
      y: { nice: true, label: `Simulated ${variable}` },
      marks: [
        Plot.line(samples, { x: 'x', y: 'y', sort: 'x', stroke: COLOUR.innerBand }),
        points(samples, { x: 'x', y: 'y' }),
      ],
    };
  });
  const caption = 'The true values at the samples of the simulated core, which a reconstruction should find.';
  return [{ name: 'simulated-core', title: 'The simulated core', caption, panels }];
}

function histogram(name: string, values: readonly number[]): Panel {
  const [low, high] = extent(values);
  const thresholds = Math.min(20, Math.ceil(Math.sqrt(values.length)));
  return {
    heading: shortened(name, 26),
    height: 160,
    x: { ticks: 4, label: 'Value in the simulation', ...(low === high && { domain: [low - 1, high + 1] }) },
    y: {
      ticks: 4,
      label: 'Count',
      tickFormat: (count: number) => (Number.isInteger(count) ? String(count) : ''),
    },
    marks: [
      low === high
        ? Plot.ruleX([low], { y: () => values.length, stroke: COLOUR.main, strokeWidth: 8 })
        : Plot.rectY(values, Plot.binX<Plot.RectYOptions>({ y: 'count' }, { thresholds, fill: COLOUR.main })),
    ],
  };
}

function histograms(
  name: string,
  title: string,
  caption: string,
  all: Iterable<readonly [string, number[]]>,
): Drawing[] {
  const sets = [...all].filter(([, values]) => values.length > 1);
  if (sets.length === 0) return [];
  const panels = sets.slice(0, MOST_PANELS).map(([label, values]) => histogram(label, values));
  const more = sets.length > MOST_PANELS ? ` These are the first ${MOST_PANELS} of ${sets.length}.` : '';
  return [
    {
      name,
      title,
      caption: caption + more,
      columns: panels.length === 1 ? 1 : panels.length === 2 ? 2 : 3,
      panels,
    },
  ];
}

function parameters(run: Run): Drawing[] {
  const variables = new Map<string, number[]>();
  for (const row of run.table('true-parameters')?.rows ?? []) {
    const [name] = row.text('parameter').split('[');
    if (!variables.has(name)) variables.set(name, []);
    variables.get(name)!.push(row.number('value'));
  }
  const caption =
    'The elements of each parameter that has several, as they were in the simulation. All values are in true-parameters.csv.';
  return histograms('simulated-parameters', 'True parameters', caption, variables);
}

/** The numbers in a field, however deeply they are nested. */
const numbersIn = (value: unknown): number[] =>
  typeof value === 'number'
    ? [value]
    : typeof value === 'object' && value
      ? Object.values(value).flatMap(numbersIn)
      : [];

function data(run: Run): Drawing[] {
  const fields = Object.entries(JSON.parse(run.text('data.json') ?? '{}') as object);
  const caption = `The values in each list of data.json. The model simulated ${run.record.variables.join(', ')}; the rest is as it was given.`;
  return histograms(
    'simulated-data',
    'The simulated data',
    caption,
    fields.map(([name, value]) => [name, numbersIn(value)] as const),
  );
}

export const simulated: Figure = (run) =>
  run.command === 'simulate' ? [communities, core, data, parameters].flatMap((draw) => draw(run)) : [];
