// The eight files that the BUMPER program writes, column for column.
import type { Table } from '../../../models/index.js';
import { field, fixed, fraction, free, scientific, whole, word } from './fortran-numbers.js';
import { programStatistics } from './statistics.js';

/** The results for the training sites, with or without themselves, or for the core. */
export interface Block {
  readonly samples: readonly string[];
  readonly observed?: readonly number[];
  /** NaN for a sample with no usable taxon. */
  readonly means: readonly number[];
  readonly sds: readonly number[];
  /** The number of taxa above the threshold. */
  readonly richness: readonly number[];
  /** The model's tables of these names. */
  readonly posteriors: Table;
  readonly likelihoods: Table;
}

export interface BumperResults {
  /** All those of the input, whose order numbers them. */
  readonly taxa: readonly string[];
  /** The model's table `taxon-parameters`. */
  readonly parameters: Table;
  readonly apparent: Block;
  readonly leftOut?: Block;
  readonly core?: Block;
}

const numbering = (names: readonly string[]): Map<unknown, number> =>
  new Map(names.map((name, index) => [name, index + 1]));

const joined = (cells: readonly unknown[], format: (value: number) => string): string =>
  cells.map((cell) => format(Number(cell))).join('');

/** The first field of a line needs no blank in front. */
const first = (value: number, width: number): string => String(value).padStart(width);

function siteLines(block: Block, title: string, error: string): string[] {
  const { samples, observed = [], means, sds, richness } = block;
  const { rmse, width, ...others } = programStatistics(observed, means, sds);
  return [
    ` ${title} STATISTICS`,
    ...Object.entries({ [error]: rmse, ...others }).map(([name, value]) => ` ${name}${free(value)}`),
    '',
    `${field('LAKE', 30)}  MEASURED     RECON POST_WDTH  RICHNESS`,
    ...samples.map(
      (sample, i) =>
        word(sample, 25) + joined([observed[i], means[i], sds[i]], fixed) + whole(richness[i], 10),
    ),
    '',
    ` MEAN POSTERIOR WIDTH${free(width)}`,
  ];
}

const coreLines = ({ means, sds, richness }: Block): string[] => [
  ' CORE OUTPUT',
  ' CORE RECON POST_WDTH',
  ...means.map((mean, i) => first(i + 1, 5) + fixed(mean) + fixed(sds[i]) + whole(richness[i], 3)),
];

const summaryLines = ({ apparent, core, leftOut }: BumperResults): string[] => [
  ...siteLines(apparent, 'FITTED MODEL', 'RMSE'),
  ...(core ? coreLines(core) : []),
  // The program's spelling.
  ...(leftOut ? siteLines(leftOut, 'JACKNIFED', 'RMSEP') : []),
];

function taxonLines({ taxa, parameters }: BumperResults): string[] {
  const rows = new Map(Array.from(parameters.rows, (row) => [row[0], row]));
  return [
    '  ID   OPTIMUM TOLERANCE ABUNDANCE     POWER PROB_PRES   NO_SRCS  NO_LAKES',
    ...taxa.map((taxon, k) => {
      const row = rows.get(taxon) ?? [taxon, NaN, NaN, NaN, NaN, NaN, 0, 0];
      const counts = joined(row.slice(6, 8), (count) => whole(count, 10));
      return first(k + 1, 4) + joined(row.slice(1, 6), fixed) + counts + word(taxon, 20);
    }),
  ];
}

function posteriorLines(block: Block | undefined, heading: string): string[] {
  if (!block) return [];
  const grid = block.posteriors.columns.slice(1);
  const rows = new Map(Array.from(block.posteriors.rows, (row) => [row[0], row.slice(1).map(Number)]));
  return [
    first(0, 4) + word(heading, 25) + joined(grid, scientific),
    ...block.samples.map((sample, i) => {
      const values = rows.get(sample) ?? grid.map(() => NaN);
      const peak = Math.max(...values);
      return first(i + 1, 4) + word(sample, 25) + joined(values, (value) => scientific(value / peak));
    }),
  ];
}

/** Sample by sample, as the plotting script counts them, whereas the model gives them taxon by taxon. */
function likelihoodLines(block: Block | undefined, taxa: readonly string[]): string[] {
  if (!block) return [];
  const [sampleNumbers, taxonNumbers] = [numbering(block.samples), numbering(taxa)];
  const bySample = block.samples.map((): string[] => []);
  for (const [sample, taxon, , ...curve] of block.likelihoods.rows) {
    const number = sampleNumbers.get(sample)!;
    const names = word(String(sample), 25) + whole(taxonNumbers.get(taxon)!, 4) + word(String(taxon), 25);
    bySample[number - 1].push(first(number, 4) + names + joined(curve, fraction));
  }
  const zeros = [4, 25, 4, 25].map((width) => whole(0, width)).join('');
  return [zeros + joined(block.likelihoods.columns.slice(3), scientific), ...bySample.flat()];
}

/** Each file's lines. A file with nothing to hold is empty, as the program leaves it. */
export const OUTPUT_FILES: Readonly<Record<string, (results: BumperResults) => string[]>> = {
  'output.data': summaryLines,
  'weighted_src.data': taxonLines,
  'reconstruct_ts_app.data': ({ apparent }) => posteriorLines(apparent, 'SITE'),
  'reconstruct_ts_jack.data': ({ leftOut }) => posteriorLines(leftOut, 'SITE'),
  'reconstruct_core.data': ({ core }) => posteriorLines(core, 'SAMPLE'),
  'ts_likelihood_app.data': ({ apparent, taxa }) => likelihoodLines(apparent, taxa),
  'ts_likelihood_jack.data': ({ leftOut, taxa }) => likelihoodLines(leftOut, taxa),
  'core_likelihood.data': ({ core, taxa }) => likelihoodLines(core, taxa),
};
