// What every calibration may take for granted about its input.
import { InputError } from '../dsl/index.js';
import type { Assemblages, TrainingSet } from './calibration.js';
import { counted } from './wording.js';

export const FEWEST_SITES = 3;

function checkNames(names: readonly string[], kind: string, source: string): void {
  if (names.length === 0) throw new InputError(`${source}: there is no ${kind}. Add at least one.`);
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) {
      throw new InputError(`${source}: the ${kind} '${name}' appears twice. Rename one, or merge the two.`);
    }
    seen.add(name);
  }
}

/** Refuses repeated names, a ragged table, and abundances that are negative or not finite. */
export function checkAssemblages({ samples, taxa, rows, source = 'The assemblages' }: Assemblages): void {
  checkNames(samples, 'sample', source);
  checkNames(taxa, 'taxon', source);
  if (rows.length !== samples.length) {
    throw new InputError(
      `${source}: ${counted(rows.length, 'row')} for ${counted(samples.length, 'sample')}. Give one row per sample.`,
    );
  }
  rows.forEach((row, index) => {
    if (row.length !== taxa.length) {
      throw new InputError(
        `${source}, sample '${samples[index]}': ${counted(row.length, 'value')} for ${taxa.length} taxa. Give one per taxon.`,
      );
    }
    for (let column = 0; column < row.length; column++) {
      if (Number.isFinite(row[column]) && row[column] >= 0) continue;
      throw new InputError(
        `${source}, sample '${samples[index]}', taxon '${taxa[column]}': ${row[column]} is not an abundance. ` +
          'Give a number of 0 or more.',
      );
    }
  });
}

export function holdsTaxa(row: ArrayLike<number>): boolean {
  for (let column = 0; column < row.length; column++) if (row[column] > 0) return true;
  return false;
}

/** As `checkAssemblages`; also refuses a missing value, a constant variable and too few sites that hold taxa. */
export function checkTrainingSet(training: TrainingSet): void {
  const { samples, rows, variable, environment, source = 'The training set' } = training;
  checkAssemblages({ ...training, source });
  if (environment.length !== samples.length) {
    throw new InputError(
      `${source}: ${counted(environment.length, 'value')} of ${variable} for ${counted(samples.length, 'site')}. Give one per site.`,
    );
  }
  const missing = environment.findIndex((value) => !Number.isFinite(value));
  if (missing >= 0) {
    throw new InputError(
      `${source}, site '${samples[missing]}': ${variable} is ${environment[missing]}. Give a number, or remove the site.`,
    );
  }
  const usable = environment.filter((_, site) => holdsTaxa(rows[site]));
  if (usable.length < FEWEST_SITES) {
    throw new InputError(
      `${source}: only ${counted(usable.length, 'site')} with taxa. A calibration needs at least ${FEWEST_SITES}: add sites.`,
    );
  }
  if (usable.every((value) => value === usable[0])) {
    throw new InputError(
      `${source}: ${variable} is ${usable[0]} at every site that holds taxa. Choose a variable that varies.`,
    );
  }
}
