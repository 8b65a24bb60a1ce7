// What is said of folds: which cannot be fitted, and what their fits warned of.
import { InputError } from '../../dsl/index.js';
import type { Context, TrainingSet } from '../calibration.js';
import { FEWEST_SITES } from '../checks.js';
import { counted, listNames } from '../wording.js';
import type { Fold } from './folds.js';

const KIND_WORDS = 6;
/** A fold is thin if it keeps fewer sites than this, and less than this share of all. */
const THIN = { sites: 20, share: 1 / 3 };

interface Wording {
  title(name: string): string;
  /** Stands before a list of names. */
  readonly listed: string;
  readonly cure: string;
}

const WORDING: Readonly<Record<Fold['kind'], Wording>> = {
  site: { title: (name) => `With site '${name}' left out`, listed: 'without', cure: 'Add sites' },
  block: {
    title: (name) => `With site '${name}' and its neighbours left out`,
    listed: 'around',
    cure: 'Choose a smaller h',
  },
  group: {
    title: (name) => `With group '${name}' left out`,
    listed: 'without',
    cure: 'Split the largest group, or group by something else',
  },
  part: { title: (name) => `In fold ${name}`, listed: 'numbered', cure: 'Ask for more folds, or add sites' },
  resample: {
    title: (name) => `In bootstrap cycle ${name}`,
    listed: 'numbered',
    cure: 'Add sites, or do without the bootstrap',
  },
};

export const foldTitle = ({ kind, name }: Fold): string => WORDING[kind].title(name);

function listFolds(folds: readonly Fold[]): string {
  return `${WORDING[folds[0].kind].listed} ${listNames(folds.map(({ name }) => name))}`;
}

/** Refuses, before any work, a fold that no calibration could fit. Warns of those that keep few sites. */
export function checkFolds(
  folds: readonly Fold[],
  trainings: readonly TrainingSet[],
  context: Context,
): void {
  const total = trainings[0].samples.length;
  const kept = folds.map(({ train }) => new Set(train).size);
  const [first, ...others] = folds.filter((_, index) => kept[index] < FEWEST_SITES);
  if (first) {
    const more = others.length > 0 ? ` ${counted(others.length, 'other fold has', 'other folds have')}` : '';
    throw new InputError(
      `${foldTitle(first)}: the fit would have ${kept[folds.indexOf(first)]} of the ${total} sites, and needs at least ` +
        `${FEWEST_SITES}.${more && `${more} too few as well (${listFolds(others)}).`} ${WORDING[first.kind].cure}.`,
    );
  }
  for (const fold of folds) {
    const { train } = fold;
    for (const { variable, environment } of trainings) {
      if (train.some((site) => environment[site] !== environment[train[0]])) continue;
      throw new InputError(
        `${foldTitle(fold)}: ${variable} is the same at all other sites. Add sites with other values.`,
      );
    }
  }
  const thin = folds.filter((_, index) => kept[index] < Math.min(THIN.sites, THIN.share * total));
  if (thin.length === 0) return;
  context.warn(
    `In ${thin.length} of ${counted(folds.length, 'fold')} (${listFolds(thin)}) the fit has as few as ` +
      `${kept.reduce((a, b) => Math.min(a, b))} of the ${total} sites. Errors there come from the lack of sites as ` +
      `much as from the model. ${WORDING[thin[0].kind].cure}.`,
  );
}

/** One warning for each kind, which is told by its first words. A fold that alone fails is not lost among the rest. */
export function warnOfFolds(
  folds: readonly Fold[],
  warnings: readonly (readonly string[])[],
  context: Context,
): void {
  const kinds = new Map<string, { where: Set<Fold>; first: string }>();
  folds.forEach((fold, index) => {
    for (const first of warnings[index]) {
      const kind =
        first
          .replace(/\(.*?\)|'.*?'/g, '')
          .match(/\p{L}+/gu)
          ?.slice(0, KIND_WORDS)
          .join(' ') ?? first;
      if (!kinds.has(kind)) kinds.set(kind, { where: new Set(), first });
      kinds.get(kind)!.where.add(fold);
    }
  });
  for (const { where, first } of kinds.values()) {
    context.warn(
      `In ${where.size} of ${counted(folds.length, 'fold')} (${listFolds([...where])})` +
        `${where.size > 1 ? ', as in the first' : ''}: ${first}`,
    );
  }
}
