// From the flags of a scheme, and the columns of --env that it reads, to its settings.
import { InputError } from '../../../dsl/index.js';
import { holdsTaxa, type Scheme, type SchemeSettings, type TrainingSet } from '../../../models/index.js';
import { DEFAULT_CYCLES, defaultFolds } from '../../../models/validation/schemes.js';
import { toPlaces } from '../../io/places.js';
import {
  atHeader,
  cellError,
  columnNames,
  quoted,
  type Row,
  rowsBySample,
  type TextTable,
} from '../../io/text-table.js';
import { flagOf } from '../../shell.js';
import type { SchemeFlags } from './scheme-flags.js';

const FLAGS_OF: Readonly<Record<Scheme, readonly (keyof SchemeFlags)[]>> = {
  loo: ['strict'],
  kfold: ['folds'],
  group: ['group'],
  'h-block': ['h'],
  bootstrap: ['cycles'],
  irmcmc: ['refits', 'weights', 'candidates', 'resamples', 'innerSteps', 'innerWarmup'],
};

/** Refuses a flag that the scheme would ignore, unless it is one of `shared`, and the lack of one that it needs. */
export function checkSchemeFlags(flags: SchemeFlags, shared: readonly (keyof SchemeFlags)[] = []): void {
  for (const [scheme, names] of Object.entries(FLAGS_OF)) {
    const given = names.find((name) => flags[name] !== undefined && !shared.includes(name));
    if (scheme === flags.scheme || !given) continue;
    throw new InputError(
      `${flagOf(given)} belongs to --scheme ${scheme}. Choose that scheme, or leave the flag out.`,
    );
  }
  if (flags.scheme === 'group' && flags.group === undefined)
    throw new InputError('--scheme group needs --group. Give the column of --env that names the groups.');
  if (flags.scheme === 'h-block' && flags.h === undefined)
    throw new InputError(
      '--scheme h-block needs --h. Give the distance in km within which sites are left out.',
    );
}

/** The files that the scheme is sure to write. */
export const schemeFiles = ({ scheme }: SchemeFlags): string[] =>
  scheme === 'loo' || scheme === 'irmcmc' ? [] : [scheme === 'bootstrap' ? 'resamples.csv' : 'folds.csv'];

function readGroups(env: TextTable, rows: readonly Row[], name: string): string[] {
  const names = columnNames(env);
  const column = names.indexOf(name) + 1;
  if (column === 0) {
    throw new InputError(
      `${atHeader(env)}: there is no column ${quoted(name)} to group by. Choose one of: ${names.join(', ')}.`,
    );
  }
  const blank = rows.find(({ cells }) => cells[column] === '');
  if (blank)
    throw cellError(
      env,
      blank,
      column,
      'the group is blank. Fill it in, or delete the site from both files.',
    );
  return rows.map(({ cells }) => cells[column]);
}

function readPlaces(env: TextTable, rows: readonly Row[]): TrainingSet['places'] {
  const places = toPlaces(env, rows);
  if (places.some((place) => place)) return places;
  throw new InputError(
    `${env.file} gives no site's place, which --scheme h-block needs. Add columns lat and lon, in decimal degrees.`,
  );
}

export interface SchemeInputs {
  /** With their places, if the scheme needs them. */
  readonly sets: readonly TrainingSet[];
  readonly settings: SchemeSettings;
  /** For run.json. */
  readonly record: object;
}

export function readScheme(flags: SchemeFlags, env: TextTable, sets: readonly TrainingSet[]): SchemeInputs {
  const { scheme, strict, group, h, refits, weights, candidates, resamples, innerSteps, innerWarmup } = flags;
  const usable = sets[0].rows.filter((row) => holdsTaxa(row)).length;
  const folds = scheme === 'kfold' ? (flags.folds ?? defaultFolds(usable)) : undefined;
  const cycles = scheme === 'bootstrap' ? (flags.cycles ?? DEFAULT_CYCLES) : undefined;
  const sites = rowsBySample(env);
  const rows = sets[0].samples.map((site) => sites.get(site)!);
  const groups = group === undefined ? undefined : readGroups(env, rows, group);
  const places = scheme === 'h-block' ? readPlaces(env, rows) : undefined;
  const irmcmc = { refits, weights, candidates, resamples, innerSteps, innerWarmup };
  return {
    sets: places ? sets.map((set) => ({ ...set, places })) : sets,
    settings: { scheme, strict, folds: flags.folds, groups, h, cycles, irmcmc },
    record: { scheme, strict, folds, group, h, cycles },
  };
}

/** What --shard shares out. */
export const splitsOf = ({ scheme }: SchemeFlags): 'sites' | 'folds' =>
  scheme === 'irmcmc' ? 'sites' : 'folds';
