// A comparison of samplers as tables, and as text for people.
import { describeDifference, isChance } from '../../../inference/compare/agreement.js';
import { ESTIMATES } from '../../../inference/diagnostics/summary.js';
import type { ComparedPlan, SamplerComparison, SamplerFigures } from '../../../inference/index.js';
import type { Table } from '../../../models/index.js';
import type { Cell } from '../../io/csv-writer.js';
import { alignColumns } from '../../terminal.js';

const FIGURES: Readonly<Record<string, keyof SamplerFigures>> = {
  least_ess_per_second: 'leastEssPerSecond',
  median_ess_per_second: 'medianEssPerSecond',
  least_ess_per_evaluation: 'leastEssPerEvaluation',
  median_ess_per_evaluation: 'medianEssPerEvaluation',
  worst_rhat: 'worstRhat',
  acceptance: 'acceptance',
  jump: 'jump',
  least_ess: 'leastEss',
  median_ess: 'medianEss',
  cpu_seconds: 'cpuSeconds',
  evaluations: 'evaluations',
  divergences: 'divergences',
};

export const COMPARISON_FILES = ['plans.csv', 'runs.csv', 'steps.csv', 'agreement.csv', 'summary.csv'];

type Row = Record<string, Cell>;

const figureCells = (figures?: SamplerFigures): Row =>
  Object.fromEntries(Object.entries(FIGURES).map(([column, key]) => [column, figures?.[key]]));

const answer = (value: boolean | undefined): Cell => (value === undefined ? undefined : value ? 'yes' : 'no');

const tableOf = (name: string, rows: readonly Row[], columns = Object.keys(rows[0])): Table => ({
  name,
  columns,
  rows: rows.map((row) => columns.map((column) => row[column])),
});

function rangeOverSeeds({ runs }: ComparedPlan): [number, number] {
  const speeds = runs.map(({ figures }) => figures.leastEssPerSecond);
  return speeds.length > 0 ? [Math.min(...speeds), Math.max(...speeds)] : [NaN, NaN];
}

export function comparisonTables({ plans, agreement }: SamplerComparison, chains: number): Table[] {
  const runs = plans.flatMap(({ name, runs }) =>
    runs.map((run, k) => ({ run, key: { plan: name, run: k + 1 } })),
  );
  const planRows = plans.map((each): Row => {
    const [slowest, fastest] = rangeOverSeeds(each);
    return {
      plan: each.name,
      status: each.status,
      rank: each.rank,
      ...figureCells(each.figures),
      least_ess_per_second_min: slowest,
      least_ess_per_second_max: fastest,
      chains,
      warmup: each.length?.warmup,
      draws: each.length?.draws,
      thin: each.length?.thin,
      pilot_seconds: each.pilotSeconds,
      reason: each.reason,
    };
  });
  const runRows = runs.map(({ key, run: { seed, fault, figures, difference } }) => ({
    ...key,
    seed,
    converged: answer(!fault),
    ...figureCells(figures),
    z: difference?.z,
    z_limit: difference?.limit,
    agrees: answer(difference && !fault ? isChance(difference) : undefined),
    reason: fault,
  }));
  const stepRows = runs.flatMap(({ key, run }) =>
    run.steps.map(({ label, ...figures }) => ({ ...key, step: label, ...figures })),
  );
  const pairRows = agreement.map(({ plans: [plan, other], agree, z, limit, parameter, statistic }) => ({
    ...{ plan, other, agree: answer(agree) },
    ...{ z, z_limit: limit, parameter, statistic },
  }));
  const summaryRows = runs.flatMap(({ key, run }) =>
    run.quantities.map((row) => ({
      parameter: row.parameter,
      ...Object.fromEntries(Object.entries(ESTIMATES).map(([column, field]) => [column, row[field]])),
      ...key,
    })),
  );
  return [
    tableOf('plans', planRows),
    tableOf('runs', runRows),
    tableOf('steps', stepRows),
    tableOf('agreement', pairRows, ['plan', 'other', 'agree', 'z', 'z_limit', 'parameter', 'statistic']),
    tableOf('summary', summaryRows),
  ];
}

const brief = (value: number): string => (Number.isNaN(value) ? '-' : String(Number(value.toPrecision(3))));

const fixed = (value: number): string => (Number.isNaN(value) ? '-' : value.toFixed(3));

function planLine(plan: ComparedPlan, figures: SamplerFigures): string[] {
  const range = plan.runs.length > 1 ? ` (${rangeOverSeeds(plan).map(brief).join(' to ')})` : '';
  return [
    String(plan.rank ?? '-'),
    plan.name,
    brief(figures.leastEssPerSecond) + range,
    brief(figures.medianEssPerSecond),
    brief(1000 * figures.leastEssPerEvaluation),
    brief(1000 * figures.medianEssPerEvaluation),
    fixed(figures.worstRhat),
    fixed(figures.acceptance),
    brief(figures.jump),
    brief(figures.cpuSeconds),
  ];
}

export function comparisonLines({ plans, agreement }: SamplerComparison): string[] {
  const ordered = plans.toSorted((a, b) => (a.rank ?? plans.length) - (b.rank ?? plans.length));
  const table = alignColumns([
    ['', '', 'ESS per second', '', 'ESS per 1000', 'evaluations', 'worst', '', '', 'CPU'],
    ['rank', 'plan', 'least', 'median', 'least', 'median', 'R-hat', 'acceptance', 'jump', 'seconds'],
    ...ordered.flatMap((plan) => (plan.figures ? [planLine(plan, plan.figures)] : [])),
  ]);
  const unranked = plans.flatMap(({ name, status, reason }) => {
    if (status === 'converged') return [];
    return status === 'not run'
      ? `${name} was not run. ${reason}`.split('\n')
      : `${name} has not converged, so it has no rank and its ESS is unreliable: ${reason}.`;
  });
  const verdicts = agreement.flatMap((pair) => {
    if (pair.agree === undefined) return [];
    const verdict = pair.agree ? 'agree: at most,' : 'disagree:';
    return `${pair.plans.join(' and ')} ${verdict} ${describeDifference(pair)}.`;
  });
  const remarks = [...unranked, ...verdicts];
  return remarks.length > 0 ? [...table, '', ...remarks] : table;
}
