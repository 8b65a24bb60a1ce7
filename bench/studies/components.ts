// WA-PLS and PLS as ter Braak & Juggins ran them: up to six components, of which leave-one-out picks the best.
import {
  type Calibration,
  type Performance,
  pls,
  reconstruct,
  scorePredictions,
  type Table,
  type TrainingSet,
  wapls,
} from '../../models/index.js';
import { startRun, withFit } from '../../models/run.js';

const COMPONENTS = 6;

/** Samples without taxa are expected at high noise, and are left out of every score. */
export const quiet = (): void => {};

export interface Components {
  /** By number of components, from 1. */
  readonly apparent: readonly number[];
  readonly leaveOneOut: readonly number[];
  /** By number of components and taxon; undefined for a taxon that the training set lacks. */
  readonly coefficients: readonly (readonly (number | undefined)[])[];
  /** The number with the least leave-one-out error. */
  readonly chosen: number;
}

export async function fitComponents(
  calibration: Calibration,
  training: TrainingSet,
  components = COMPONENTS,
): Promise<Components> {
  // For taxa that a fold lacks, this rule is the one that gives the paper's Table 9.
  const options = { components, ...(calibration === wapls && { unseenTaxa: 'mean' }) };
  const run = await startRun(calibration, training, { options, warn: quiet });
  const tables = await withFit(calibration.fit(run.training, run.options, run.context), (fit) =>
    fit.tables!(),
  );
  function column(table: string, name: string): number[] {
    const { columns, rows }: Table = tables.find((each) => each.name === table)!;
    return Array.from(rows, (row) => row[columns.indexOf(name)] as number);
  }
  const leaveOneOut = column('components', 'rmsep');
  return {
    apparent: column('components', 'apparent_rmse'),
    leaveOneOut,
    coefficients: leaveOneOut.map((_, c) => column('coefficients', `components_${c + 1}`)),
    chosen: 1 + leaveOneOut.indexOf(Math.min(...leaveOneOut)),
  };
}

/**
 * WA-PLS on a test set, as the weighted average of its coefficients, which saves a refit for each number of components.
 * A taxon that the training set lacks has none, and is dropped.
 */
export function testWapls(coefficients: Components['coefficients'][number], test: TrainingSet): Performance {
  const posteriors = test.rows.map((row) => {
    let [sum, total] = [0, 0];
    for (let k = 0; k < row.length; k++) {
      const coefficient = coefficients[k];
      if (coefficient === undefined) continue;
      sum += row[k] * coefficient;
      total += row[k];
    }
    return total > 0 ? ({ kind: 'normal', mean: sum / total, sd: 0 } as const) : undefined;
  });
  return scorePredictions(test.environment, posteriors);
}

export async function testPls(
  training: TrainingSet,
  components: number,
  test: TrainingSet,
): Promise<Performance> {
  const { posteriors } = await reconstruct(pls, training, test, { options: { components }, warn: quiet });
  return scorePredictions(test.environment, posteriors);
}
