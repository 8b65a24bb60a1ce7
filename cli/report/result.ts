// What the page opens with: a title, and the run's main figures.
import { basename } from 'node:path';
import { counted, rounded } from '../../models/wording.js';
import { inWords, listOf, schemeWords, settingWords } from './methods/models.js';
import { groupRows, type Row, type Run } from './run.js';

export interface ShownTable {
  readonly columns: readonly { readonly label: string; readonly numeric: boolean }[];
  readonly rows: readonly (readonly string[])[];
  readonly remark?: string;
}

export interface Result {
  readonly title: string;
  readonly sentences: readonly string[];
  readonly tables: readonly ShownTable[];
}

/** For each column that is shown, its heading. */
type Headings = Readonly<Record<string, string>>;

const MOST_ROWS = 24;
const NAMES = ['model', 'variable', 'parameter', 'plan', 'status', 'kind', 'agrees'];

const SCORES: Headings = {
  rmsep: 'RMSEP',
  r2: 'r²',
  mean_bias: 'Mean bias',
  max_bias: 'Max. bias',
  coverage95: '95% coverage',
  crps: 'CRPS',
  predicted: 'Sites',
};
const ESTIMATES: Headings = {
  ...{ parameter: 'Parameter', mean: 'Mean', sd: 'SD', q05: '5%', q95: '95%' },
  ...{ ess_bulk: 'Bulk ESS', rhat: 'R-hat' },
};
const PLANS: Headings = {
  plan: 'Plan',
  least_ess_per_second: 'Least ESS per second',
  median_ess_per_second: 'Median ESS per second',
  worst_rhat: 'Worst R-hat',
  status: 'Status',
};

const GRADIENTS: Headings = {
  variable: 'Gradient of',
  error: 'Error',
  agrees: 'Agrees with finite differences',
};
const PRIOR: Headings = {
  ...{ variable: 'Under the prior', kind: 'Kind' },
  ...{ mean: 'Mean', sd: 'SD', q05: '5%', q95: '95%' },
};
const WALK =
  'The parameters are those of the standardised series, with time in thousands of years: eta is the mean variance, ' +
  'a smaller phi means that more of it comes in bursts, and mu and beta are the drift and the skew into the past.';

const shown = (value: number): string => (Number.isNaN(value) ? '–' : rounded(value).replace(/^-/, '−'));

function shownIn(column: string, value: number): string {
  if (Number.isFinite(value) && column.endsWith('rhat')) return value.toFixed(3);
  if (Number.isFinite(value) && column === 'error') return value.toExponential(0);
  return shown(column === 'ess_bulk' ? Math.floor(value) : value);
}

function stored(run: Run, name: string, headings: Headings): ShownTable[] {
  const table = run.table(name);
  if (!table?.rows.length) return [];
  const columns = Object.keys(headings).filter((column) => table.columns.includes(column));
  const cell = (row: Row, column: string): string =>
    NAMES.includes(column) ? row.text(column) : shownIn(column, row.number(column));
  const { length } = table.rows;
  return [
    {
      columns: columns.map((column) => ({ label: headings[column], numeric: !NAMES.includes(column) })),
      rows: table.rows.slice(0, MOST_ROWS).map((row) => columns.map((column) => cell(row, column))),
      remark:
        length > MOST_ROWS
          ? `These are the first ${MOST_ROWS} of the ${length} rows of ${name}.csv.`
          : undefined,
    },
  ];
}

const sorted = (values: readonly number[]): number[] => values.filter(Number.isFinite).sort((a, b) => a - b);

function overview(rows: readonly Row[]): string[] {
  const means = sorted(rows.map((row) => row.number('mean')));
  const widths = sorted(rows.map((row) => row.number('q975') - row.number('q025')));
  const median = (widths[widths.length >> 1] + widths[(widths.length - 1) >> 1]) / 2;
  const count = means.length < rows.length ? `${means.length} of ${rows.length}` : String(rows.length);
  return [count, ...[means[0] ?? NaN, means.at(-1) ?? NaN, median].map(shown)];
}

function reconstructed(run: Run): Omit<Result, 'title'> {
  const rows = run.table('reconstruction')?.rows ?? [];
  const names = groupRows(rows, 'core').size > 1 ? ['Variable', 'Core'] : ['Variable'];
  const figures = ['Samples', 'Lowest estimate', 'Highest estimate', 'Median width of 95% interval'];
  const table = {
    columns: [...names, ...figures].map((label) => ({ label, numeric: figures.includes(label) })),
    rows: [...groupRows(rows, 'variable')].flatMap(([variable, all]) =>
      [...groupRows(all, 'core')].map(([core, own]) => [
        ...[variable, core].slice(0, names.length),
        ...overview(own),
      ]),
    ),
  };
  const analogues = run.table('analogue-quality')?.rows;
  const close = analogues?.filter((row) => ['good', 'fair'].includes(row.text('quality')));
  const tests = (run.table('significance')?.rows ?? []).map((row) => {
    const of = ['variable', 'core', 'proxy'].map((column) => row.text(column)).filter(Boolean);
    return `${shown(row.number('p'))} for ${of.join(', ')}`;
  });
  const sentences = [
    ...(analogues
      ? [
          `A good or fair modern analogue exists for ${close?.length} of ${counted(analogues.length, 'sample')}.`,
        ]
      : []),
    ...(tests.length > 0 ? [`Against random variables, p is ${tests.join('; ')}.`] : []),
  ];
  return { sentences, tables: rows.length > 0 ? [table] : [] };
}

export function resultOf(run: Run): Result {
  const { record } = run;
  const variables = inWords(record.variables);
  const model = basename(record.model ?? 'a model');
  const scored = (headings: Headings): Omit<Result, 'title'> => ({
    sentences: [`Scores from ${schemeWords(record, () => '')}.`],
    tables: stored(run, 'performance', { ...headings, variable: 'Variable', ...SCORES }),
  });
  const estimates = (): Omit<Result, 'title'> => ({
    sentences: [],
    tables: stored(run, 'summary', ESTIMATES),
  });
  switch (run.command) {
    case 'reconstruct': {
      const models = new Set([model, ...listOf(record.proxies).map((proxy) => String(proxy.model))]);
      return { title: `Reconstruction of ${variables} by ${inWords([...models])}`, ...reconstructed(run) };
    }
    case 'calibrate':
      return { title: `Calibration of ${model} for ${variables}`, ...estimates() };
    case 'history':
      return { title: `Climate history of ${variables}`, ...reconstructed(run) };
    case 'volatility':
      return { title: `Volatility of ${variables}`, ...estimates(), sentences: [WALK] };
    case 'validate':
      return { title: `Validation of ${model} for ${variables}`, ...scored({}) };
    case 'compare models':
      return { title: `Comparison of models for ${variables}`, ...scored({ model: 'Model' }) };
    case 'compare samplers':
      return {
        title: `Comparison of samplers on ${model}`,
        sentences: [],
        tables: stored(run, 'plans', PLANS),
      };
    case 'simulate': {
      const figures = Object.entries(record.summary).map(([name, each]) => [name, settingWords(each, false)]);
      const sentences = figures.flatMap(([name, words]) => (words ? `For ${name}: ${words}.` : []));
      const title = `Simulated data from ${record.design ?? model}`;
      return { title, sentences: ['These data are simulated.', ...sentences], tables: [] };
    }
    case 'check': {
      const faults = Array.isArray(record.faults) ? record.faults.map(String) : [];
      const verdict =
        faults.length > 0
          ? `The check found ${counted(faults.length, 'fault')}.`
          : 'The check found no fault.';
      const untested = run.table('ranks')
        ? []
        : ['The sampler itself was not tested; --calibrate does that.'];
      const staged = (name: string, headings: Headings): ShownTable[] =>
        stored(
          run,
          name,
          groupRows(run.table(name)?.rows ?? [], 'stage').size > 1
            ? { ...headings, stage: 'Stage' }
            : headings,
        );
      const tables = [...staged('gradients', GRADIENTS), ...staged('prior', PRIOR)];
      return { title: `Check of ${model}`, sentences: [verdict, ...faults, ...untested], tables };
    }
    default:
      return { title: `Posterior of ${model}`, ...estimates() };
  }
}
