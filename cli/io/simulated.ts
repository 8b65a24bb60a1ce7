// The files of a simulation: the values to simulate at, and the tables that the other commands read.
import { elementName } from '../../dsl/graph/axis.js';
import type { Tensor } from '../../dsl/index.js';
import type { SampleValues, SimulatedSet, Simulation, Table } from '../../models/index.js';
import type { Layout } from '../../models/simulation/layout.js';
import { toAges } from './ages.js';
import type { Known, Request } from './reading.js';
import { toValues } from './series.js';
import { cellError, rowsBySample, type TextTable } from './text-table.js';

type LayoutFlags = Readonly<Partial<Record<keyof Layout, number | string>>>;

/** The tables that gave the samples. Their other columns, such as places, groups and ages, are carried over. */
export type LayoutFiles = Readonly<Partial<Record<keyof Layout, TextTable>>>;

/** Heads the first column of every table of samples, so that the label stays with a file that is copied. */
const SAMPLE = 'simulated_sample';

export const simulatedFiles = ({ test, core }: LayoutFlags): string[] =>
  [
    ...['taxa', 'env', 'true-parameters'],
    ...(test ? ['test-taxa', 'test-env'] : []),
    ...(core ? ['core', 'core-truth', 'core-ages'] : []),
  ].map((name) => `${name}.csv`);

function toSampleValues(table: TextTable, variables: readonly string[]): SampleValues {
  const samples = [...rowsBySample(table).keys()];
  const values = variables.map((variable) => {
    const column = toValues(table, variable);
    const gap = column.findIndex(Number.isNaN);
    if (gap < 0) return [variable, column];
    const problem = 'there is no value to simulate at. Fill it in, or delete the row.';
    throw cellError(table, table.rows[gap], table.header.cells.lastIndexOf(variable), problem);
  });
  return { samples, values: Object.fromEntries(values) };
}

export async function readLayout(
  flags: LayoutFlags,
  variables: readonly string[],
  read: (flag: string, file: string, hints: Known & Pick<Request, 'kind'>) => Promise<TextTable>,
): Promise<{ layout: Layout; files: LayoutFiles }> {
  const layout: Record<string, Layout['sites']> = {};
  const files: Record<string, TextTable> = {};
  for (const flag of ['sites', 'test', 'core'] as const) {
    const given = flags[flag];
    layout[flag] =
      typeof given === 'string'
        ? toSampleValues(
            (files[flag] = await read(flag, given, { kind: 'series', columns: variables })),
            variables,
          )
        : given;
  }
  if (files.core) toAges(files.core, files.core);
  return { layout, files };
}

const abundances = (name: string, { samples, taxa, rows }: SimulatedSet): Table => ({
  name,
  columns: [SAMPLE, ...taxa],
  rows: samples.map((sample, s) => [sample, ...Array.from(rows[s])]),
});

function environment(name: string, sets: readonly SimulatedSet[], source?: TextTable): Table {
  const variables = sets.map(({ variable }) => variable);
  const header = source?.header.cells ?? [];
  const others = header.flatMap((heading, column) =>
    column > 0 && !variables.includes(heading) ? [column] : [],
  );
  const rows = source && rowsBySample(source);
  return {
    name,
    columns: [SAMPLE, ...variables, ...others.map((column) => header[column])],
    rows: sets[0].samples.map((sample, s) => [
      sample,
      ...sets.map((set) => set.environment[s]),
      ...others.map((column) => rows!.get(sample)!.cells[column]),
    ]),
  };
}

function ages(core: SimulatedSet, source?: TextTable): Table {
  const { columns, rows } = source
    ? toAges(source, source)
    : { columns: ['age'], rows: core.ages!.map((age) => [age]) };
  return {
    name: 'core-ages',
    columns: [SAMPLE, ...columns],
    rows: core.samples.map((sample, s) => [sample, ...rows[s]]),
  };
}

/** The parameters are named as in summary.csv. */
export const parameterTable = (parameters: Readonly<Record<string, Tensor>>): Table => ({
  name: 'true-parameters',
  columns: ['parameter', 'value'],
  rows: Object.entries(parameters).flatMap(([name, { axes, values }]) =>
    Array.from(values, (value, offset) => [elementName(name, axes, offset), value]),
  ),
});

/** `results` has one for each variable. */
export function simulatedTables(results: readonly Simulation[], files: LayoutFiles): Table[] {
  const [{ training, test, core, parameters }] = results;
  const all = (role: 'training' | 'test' | 'core'): SimulatedSet[] => results.map((result) => result[role]!);
  return [
    abundances('taxa', training),
    environment('env', all('training'), files.sites),
    parameterTable(parameters),
    ...(test ? [abundances('test-taxa', test), environment('test-env', all('test'), files.test)] : []),
    ...(core
      ? [abundances('core', core), environment('core-truth', all('core')), ages(core, files.core)]
      : []),
  ];
}
