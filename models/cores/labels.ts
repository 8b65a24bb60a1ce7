// Keeps apart what belongs to different cores, in tables that hold them all.
import type { Table } from '../calibration.js';
import { joinTables, SUMMARY } from '../chains.js';

type Row = readonly (string | number | undefined)[];

/** What the results call each sample: its id, or `core,id` if another core uses that id too. */
export function labelSamples(cores: readonly { name: string; samples: readonly string[] }[]): string[][] {
  const uses = new Map<string, number>();
  for (const { samples } of cores) for (const id of samples) uses.set(id, (uses.get(id) ?? 0) + 1);
  const taken = new Set(uses.keys());
  return cores.map(({ name, samples }) =>
    samples.map((id) => {
      if (uses.get(id) === 1) return id;
      let label = `${name},${id}`;
      while (taken.has(label)) label = `${name},${label}`;
      taken.add(label);
      return label;
    }),
  );
}

/** A summary from a run on one core of several: `kappa` becomes `kappa[core]`, and `beta[Pinus]` `beta[core,Pinus]`. */
export function qualifySummary(summary: Table, core: string): Table {
  function qualified(parameter: string): string {
    const bracket = parameter.indexOf('[') + 1;
    if (bracket === 0) return `${parameter}[${core}]`;
    const [name, index] = [parameter.slice(0, bracket), parameter.slice(bracket)];
    return name === 'x[' ? parameter : `${name}${core},${index}`;
  }
  return {
    ...summary,
    rows: [...summary.rows].map(([name, ...cells]) => [qualified(String(name)), ...cells]),
  };
}

/** A table of one core's, read in full and marked with the core's name. */
export function markTable(table: Table, core: string, alone: boolean): Table {
  if (table.name === SUMMARY)
    return alone ? { ...table, rows: [...table.rows] } : qualifySummary(table, core);
  const rows = Array.from(table.rows, (row): Row => [...row, core]);
  return { ...table, columns: [...table.columns, 'core'], rows };
}

/** Joins the tables that share a name. Columns match by name, and those that a table lacks are left empty. */
export function joinByName(tables: readonly Table[]): Table[] {
  return [...new Set(tables.map(({ name }) => name))].map((name) => {
    const parts = tables.filter((table) => table.name === name);
    const columns = [...new Set(parts.flatMap((part) => part.columns))];
    const aligned = parts.map((part) => {
      const positions = columns.map((column) => part.columns.indexOf(column));
      const rows = Array.from(part.rows, (row): Row => positions.map((position) => row[position]));
      return { ...part, columns, rows };
    });
    return joinTables(aligned);
  });
}
