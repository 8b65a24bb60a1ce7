// The schemes that predict each site once.
import type { z } from 'zod';
import type { Calibration, Fit } from '../calibration.js';
import type { JointRun } from '../joint-run.js';
import { foldTables } from './fold-tables.js';
import { type Fold, siteFolds } from './folds.js';
import { gatherFolds, type Progress, runFolds } from './run-folds.js';
import type { Validated } from './validated.js';

/** Each training site predicted without itself: by the fit's own shortcut, or else by a refit for each. */
export async function leaveOneOut<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  run: JointRun<Shape>,
  fit?: Pick<Fit, 'leaveOneOut'>,
  progress?: Progress,
): Promise<Validated> {
  if (!fit?.leaveOneOut) return byFolds(calibration, run, siteFolds(run.training.samples), progress);
  const predictions = await fit.leaveOneOut();
  return { posteriors: [predictions.posteriors], tables: () => predictions.tables?.() ?? [] };
}

export async function byFolds<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  run: JointRun<Shape>,
  folds: readonly Fold[],
  progress?: Progress,
): Promise<Validated> {
  const results = await runFolds(calibration, run, folds, { progress });
  return { posteriors: gatherFolds(folds, results), tables: () => foldTables(run.training, folds, results) };
}
