// Access to the real data and the results of other programs, which are not part of the repository.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Papa from 'papaparse';
import { describe, it } from 'vitest';

const folder = resolve(process.env.VARVE_REFERENCE ?? join(import.meta.dirname, '../../shared'));
const present = existsSync(join(folder, 'reference'));

export const sharedPath = (path) => join(folder, path);

/** `describe` for tests that read the reference folder: skipped without it, and a failure in CI. */
export function describeShared(name, body) {
  if (present) return describe(name, body);
  const missing = `no reference data in ${folder} (set VARVE_REFERENCE)`;
  if (process.env.CI === 'true') throw new Error(missing);
  console.warn(`Skipping "${name}": ${missing}`);
  return describe.skip(name, () => {});
}

/** `it` for a comparison of ten seconds or more. `.ci/run` finds these by their names, and runs them apart. */
export const itSlowly = (name, ...rest) => it.runIf(process.env.VARVE_LONG)(`${name} (slow)`, ...rest);

/** The rows of a CSV file as records of text. */
export const readRecords = (path) =>
  Papa.parse(readFileSync(sharedPath(path), 'utf8'), { header: true, skipEmptyLines: true }).data;

export function readAssemblages(path) {
  const [header, ...rows] = Papa.parse(readFileSync(sharedPath(path), 'utf8'), { skipEmptyLines: true }).data;
  return {
    samples: rows.map((row) => row[0]),
    taxa: header.slice(1),
    rows: rows.map((row) => row.slice(1).map(Number)),
  };
}

export function readTraining(set, variable, taxaFile = 'taxa.csv') {
  const table = readAssemblages(`data/${set}/${taxaFile}`);
  const values = new Map(
    readRecords(`data/${set}/env.csv`).map((row) => [row.sample, Number(row[variable])]),
  );
  return { ...table, variable, environment: table.samples.map((sample) => values.get(sample)) };
}
