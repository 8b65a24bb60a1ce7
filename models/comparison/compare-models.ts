// Several calibrations on the same folds. The folds depend only on the sites and the seed, which all are given alike.
import { InputError } from '../../dsl/index.js';
import { inTurn } from '../../inference/index.js';
import type { Calibration, Table, TrainingSet } from '../calibration.js';
import { joinTables, SUMMARY } from '../chains.js';
import { groupsOf } from '../joint-run.js';
import { type OptionChoices, resolveOptions } from '../options.js';
import { crossValidate, type ValidationSettings } from '../validation/cross-validate.js';
import { FOLD_FITS, LAYOUT_TABLES } from '../validation/fold-tables.js';
import { checkGroups, checkScheme, type SchemeSettings } from '../validation/schemes.js';
import { counted } from '../wording.js';
import { compareValidations, type ModelComparison } from './differences.js';

/** A calibration with its own options. */
export interface Candidate extends OptionChoices {
  readonly calibration: Calibration;
  /** Its name in the results. Default: the calibration's. */
  readonly label?: string;
}

/**
 * `groups` may go with any scheme: differences then allow for errors that are alike within a group. `onTable` receives
 * the folds, the figures of their fits and the samplers' diagnostics.
 */
export type ComparisonSettings = Omit<ValidationSettings, 'options' | 'preset' | 'strict'>;

/** The tables of each model that are kept, joined under columns that say whose they are. */
const JOINED = [FOLD_FITS, SUMMARY, 'irmcmc'];
const FEW_UNITS = 10;

function labelsOf(candidates: readonly Candidate[]): string[] {
  if (candidates.length < 2) {
    throw new InputError(
      `A comparison needs at least two models, and has ${candidates.length}. Add another.`,
    );
  }
  const labels = candidates.map(({ calibration, label = calibration.name }) => label);
  const repeated = labels.find((label, index) => labels.indexOf(label) < index);
  if (repeated === undefined) return labels;
  throw new InputError(`Two models are called '${repeated}'. Give each a label of its own.`);
}

/** Says which model an error is about. */
async function about<T>(label: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Error) error.message = `${label}: ${error.message}`;
    throw error;
  }
}

/** A fit's quick leave-one-out may have seen the site, in its priors or its choices, so it is never used. */
function schemeFor({ declare }: Calibration, { scheme = 'loo', groups }: SchemeSettings): SchemeSettings {
  const own = scheme === 'irmcmc' && !declare ? 'loo' : scheme;
  return { scheme: own, strict: own === 'loo', groups: own === 'group' ? groups : undefined };
}

/** Gathers the tables that a comparison keeps. A fit's rows must be read while it is alive. */
function gatherTables(): {
  listener(label: string, variable: string): (table: Table) => void;
  all(): Table[];
} {
  const kept = new Map<string, Table[]>();
  return {
    listener: (label, variable) => (table) => {
      const { name, columns, rows, traces } = table;
      if (LAYOUT_TABLES.includes(name)) kept.set(name, [table]);
      if (!JOINED.includes(name)) return;
      const labelled = Array.from(rows, (row) => [label, variable, ...row]);
      kept.set(name, [
        ...(kept.get(name) ?? []),
        { name, columns: ['model', 'variable', ...columns], rows: labelled, traces },
      ]);
    },
    all: () => Array.from(kept.values(), joinTables),
  };
}

async function compareAll(
  candidates: readonly Candidate[],
  sets: readonly TrainingSet[],
  settings: ComparisonSettings,
): Promise<ModelComparison[]> {
  const { scheme, groups, warn = console.warn, note, onTable } = settings;
  const labels = labelsOf(candidates);
  checkScheme({ ...settings, groups: scheme === 'group' ? groups : undefined }, sets[0]);
  if (groups) checkGroups(sets[0], groups);
  for (const [m, candidate] of candidates.entries())
    await about(labels[m], () => resolveOptions(candidate.calibration, candidate));

  const tables = gatherTables();
  const validations = await inTurn(candidates, async ({ calibration, options, preset }, m) => {
    const own = schemeFor(calibration, settings);
    if (scheme === 'irmcmc' && own.strict)
      note?.(`${labels[m]} has no model for irmcmc, so it is refitted for each site.`);
    const fits = groupsOf(calibration, sets);
    const found = await inTurn(fits, (fitted, f) => {
      const sampler = {
        ...settings.sampler,
        journal: settings.sampler?.journal?.branch(`${m + 1}-${f + 1}`),
      };
      const variable = fitted.map((set) => set.variable).join('+');
      const subject = fitted.length < sets.length ? `${labels[m]}, ${variable}` : labels[m];
      return about(subject, () =>
        crossValidate(calibration, fitted, {
          ...{ ...settings, ...own, options, preset, sampler },
          warn: (message) => warn(`${subject}: ${message}`),
          note: (message) => note?.(`${subject}: ${message}`),
          onTable: onTable && tables.listener(labels[m], variable),
        }),
      );
    });
    return found.flat();
  });

  const comparisons = sets.map((_, v) =>
    compareValidations(
      labels,
      validations.map((each) => each[v]),
      groups,
      warn,
    ),
  );
  const units = Math.min(...comparisons.map((each) => each.units));
  if (units < FEW_UNITS) {
    warn(
      `The uncertainty of the differences rests on ${counted(units, groups ? 'group' : 'site')}, so it is ` +
        `${units < 2 ? 'unknown' : 'rough'}. Use ${FEW_UNITS} or more before you rely on it.`,
    );
  }
  if (scheme === 'h-block' && !groups) {
    note?.(
      'The intervals of the differences take the sites as independent. If neighbours err alike they are too narrow: ' +
        'group the sites by region as well.',
    );
  }
  for (const table of tables.all()) await onTable?.(table);
  return comparisons;
}

/**
 * Validates several calibrations on the same folds, refitting each in every fold, and gives the differences of their
 * scores with their uncertainty. A list of sets, one for each variable, gives a list of results.
 */
export function compareModels(
  models: readonly (Calibration | Candidate)[],
  training: TrainingSet,
  settings?: ComparisonSettings,
): Promise<ModelComparison>;
export function compareModels(
  models: readonly (Calibration | Candidate)[],
  training: readonly TrainingSet[],
  settings?: ComparisonSettings,
): Promise<ModelComparison[]>;
export async function compareModels(
  models: readonly (Calibration | Candidate)[],
  training: TrainingSet | readonly TrainingSet[],
  settings: ComparisonSettings = {},
): Promise<ModelComparison | ModelComparison[]> {
  const candidates = models.map((model) => ('calibration' in model ? model : { calibration: model }));
  if ('variable' in training) return (await compareAll(candidates, [training], settings))[0];
  const names = new Set(training.map(({ samples }) => JSON.stringify(samples)));
  if (names.size !== 1)
    throw new InputError('Give one training set for each variable, all with the same sites.');
  return compareAll(candidates, training, settings);
}
