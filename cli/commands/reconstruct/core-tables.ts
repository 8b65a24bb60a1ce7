// The results for several cores as tables.
import {
  type CoresReconstruction,
  type PathPoint,
  summarisePaths,
  type Table,
} from '../../../models/index.js';
import { POSTERIOR_COLUMNS } from '../../../models/posterior.js';
import type { Cell } from '../../io/csv-writer.js';
import { posteriorCells } from '../job/results.js';
import type { CoreInput } from './core-inputs.js';

const LIMIT_COLUMNS = ['hpd_lower', 'hpd_upper', 'hpd_intervals', 'band_lower', 'band_upper'];

function limitCells(point: PathPoint | undefined): Cell[] {
  if (!point) return LIMIT_COLUMNS.map(() => undefined);
  const { highestDensity: region, band } = point;
  return [region[0].lower, region[region.length - 1].upper, region.length, band.lower, band.upper];
}

const usedAges = ({ core }: CoreInput, { posteriors }: CoresReconstruction['cores'][number]): number[] =>
  core.ages?.filter((_, sample) => posteriors[sample]) ?? [];

export function reconstructionTable(
  results: readonly CoresReconstruction[],
  inputs: readonly CoreInput[],
): Table & { rows: Cell[][] } {
  const hasPaths = results.some(({ cores }) => cores.some(({ paths }) => paths));
  const copiedColumns = [
    ...new Set(
      inputs.flatMap(({ copied, dating }) => [...(copied?.columns ?? []), ...(dating ? ['age'] : [])]),
    ),
  ];
  const rows = results.flatMap(({ variable, cores }) =>
    cores.flatMap((core, c) => {
      const { name, samples, posteriors, unknownShares, paths } = core;
      const { copied, dating } = inputs[c];
      const points = paths && summarisePaths(paths, usedAges(inputs[c], core));
      let next = 0;
      return samples.map((sample, s) => [
        sample,
        variable,
        ...posteriorCells(posteriors[s]),
        name,
        ...(hasPaths ? limitCells(posteriors[s] && points?.[next++]) : []),
        unknownShares[s],
        ...copiedColumns.map((column) =>
          dating && column === 'age'
            ? dating.chronologies[0][s]
            : copied?.rows[s][copied.columns.indexOf(column)],
        ),
      ]);
    }),
  );
  const limits = hasPaths ? LIMIT_COLUMNS : [];
  const columns = [
    'sample',
    'variable',
    ...POSTERIOR_COLUMNS,
    'core',
    ...limits,
    'unknown_share',
    ...copiedColumns,
  ];
  return { name: 'reconstruction', columns, rows };
}

/** `in_core` is 0 at the dates beyond a core's own samples, where nothing but the prior and other cores speak. */
export function historyTable(results: readonly CoresReconstruction[], inputs: readonly CoreInput[]): Table {
  const rows = results.flatMap(({ variable, cores }) =>
    cores.flatMap((core, c) => {
      const own = usedAges(inputs[c], core).sort((a, b) => a - b);
      return (core.paths ? summarisePaths(core.paths) : []).map((point) => [
        point.age,
        variable,
        ...posteriorCells(point.posterior),
        core.name,
        ...limitCells(point),
        Number(point.age >= own[0] && point.age <= own[own.length - 1]),
      ]);
    }),
  );
  return {
    name: 'history',
    columns: ['age', 'variable', ...POSTERIOR_COLUMNS, 'core', ...LIMIT_COLUMNS, 'in_core'],
    rows,
  };
}
