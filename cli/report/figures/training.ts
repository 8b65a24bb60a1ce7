// The main taxa of the training set, and its sites.
import { groupRows, type Row, type Run } from '../run.js';

export interface Training {
  /** Each site's value. */
  sites(variable: string): Map<string, number>;
  /** The rows of the sites where each taxon is present, most abundant taxon first. */
  readonly taxa: ReadonlyMap<string, readonly Row[]>;
}

/** Of the first proxy, whose model's tables have plain names. */
function ownRows(run: Run, name: string): readonly Row[] {
  const [first = []] = groupRows(run.table(name)?.rows ?? [], 'proxy').values();
  return first;
}

export const trainingOf = (run: Run): Training => ({
  sites: (variable) =>
    new Map(
      ownRows(run, 'training-sites')
        .filter((row) => row.text('variable') === variable)
        .map((row) => [row.text('sample'), row.number('observed')]),
    ),
  taxa: groupRows(ownRows(run, 'main-taxa-training'), 'taxon'),
});
