// Draws in the layout of CmdStan's files, which R's posterior and rstan read. That layout has no place for
// labels, so its columns are numbered, and a table gives each one's full name.
import { elementName, offsetsInto } from '../../dsl/graph/axis.js';
import type { Tensor } from '../../dsl/index.js';
import type { Samples } from '../../inference/index.js';
import type { Table } from '../../models/index.js';

interface Column {
  readonly name: string;
  readonly meaning: string;
  readonly values: Float64Array;
  /** The numbers per draw in `values`, and this column's place among them. */
  readonly stride: number;
  readonly offset: number;
}

const CHUNK_LENGTH = 1 << 16;

/** Stan's order, in which the first index varies fastest. */
function variableColumns(name: string, { axes: [, , ...axes], values }: Tensor): Column[] {
  const offsets = offsetsInto(axes, axes.toReversed());
  const unlabelled = axes.map((each) => ({ ...each, labels: undefined }));
  return Array.from(offsets, (offset) => ({
    name: elementName(name, unlabelled, offset).replace(/[[,]/g, '.').replace(']', ''),
    meaning: elementName(name, axes, offset),
    values,
    stride: offsets.length,
    offset,
  }));
}

/** Stan's own names go to the first NUTS kernel, or else the first kernel. The others' are numbered. */
function statisticColumns({ kernels, logDensity }: Samples): Column[] {
  const main = Math.max(0, kernels.map(({ kernel }) => kernel).indexOf('nuts'));
  const statistics = kernels.flatMap(({ label, statistics: own }, k) =>
    Object.entries(own).map(([name, { values }]) => ({
      name: k === main ? `${name}__` : `${name}_${k + 1}__`,
      meaning: `${name} of ${label}`,
      values,
    })),
  );
  return [{ name: 'lp__', meaning: 'lp__', values: logDensity.values }, ...statistics].map((column) => ({
    ...column,
    stride: 1,
    offset: 0,
  }));
}

const columnsOf = (samples: Samples): Column[] => [
  ...statisticColumns(samples),
  ...samples.names.flatMap((name) => variableColumns(name, samples.get(name))),
];

/** Each column of the draws, with its name as summary.csv writes it. */
export const columnTable = (samples: Samples): Table => ({
  name: 'columns',
  columns: ['column', 'parameter'],
  rows: columnsOf(samples).map(({ name, meaning }) => [name, meaning]),
});

/** `chain` counts from 0, and file names from 1. */
export const chainFile = (chain: number): string => `chain-${chain + 1}.csv`;

const formatNumber = (value: number): string =>
  Math.abs(value) === Infinity ? `${value < 0 ? '-' : ''}inf` : String(value);

/** One chain's file, piece by piece. It holds no timings, so a seed always gives the same bytes. */
export function* stanChunks(samples: Samples, chain: number): Generator<string> {
  const { draws, warmup, thin, seed } = samples;
  const columns = columnsOf(samples);
  // Stan counts the iterations before thinning.
  const settings = {
    num_samples: draws * thin,
    num_warmup: warmup,
    save_warmup: 0,
    thin,
    id: chain + 1,
    seed,
  };
  const comments = [
    'method = sample',
    ...Object.entries(settings).map(([name, value]) => `${name} = ${value}`),
    'Drawn by Varve. lp__ is the joint log density without Jacobians. Labels are in columns.csv.',
  ];
  let chunk = `${comments.map((line) => `# ${line}\n`).join('')}${columns.map(({ name }) => name)}\n`;
  for (let row = chain * draws; row < (chain + 1) * draws; row++) {
    chunk += `${columns.map(({ values, stride, offset }) => formatNumber(values[row * stride + offset]))}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
