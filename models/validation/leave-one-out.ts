import type { z } from 'zod';
import { InputError } from '../../dsl/index.js';
import type { Calibration, Fit, Predictions } from '../calibration.js';
import type { Posterior } from '../posterior.js';
import { keepSites, type Run, withFit } from '../run.js';

export type Progress = (done: number, total: number) => void;

/** Each training site predicted without itself: by the fit's own shortcut, or else by a refit for each. */
export async function leaveOneOut<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  run: Run<Shape>,
  fit: Fit,
  progress?: Progress,
): Promise<Predictions> {
  if (fit.leaveOneOut) return fit.leaveOneOut();
  const { samples } = run.training;
  const posteriors: (Posterior | undefined)[] = [];
  for (let site = 0; site < samples.length; site++) {
    try {
      posteriors.push(await refitWithout(calibration, run, site));
    } catch (error) {
      if (error instanceof Error) error.message = `With site '${samples[site]}' left out: ${error.message}`;
      throw error;
    }
    progress?.(site + 1, samples.length);
  }
  return { posteriors };
}

async function refitWithout<Shape extends z.ZodRawShape>(
  calibration: Calibration<Shape>,
  { training, options, context }: Run<Shape>,
  site: number,
): Promise<Posterior | undefined> {
  const fold = keepSites(training, (other) => other !== site);
  if (fold.environment.every((value) => value === fold.environment[0])) {
    throw new InputError(`${fold.variable} is the same at all other sites. Add sites with other values.`);
  }
  // The observed value stays behind, so that no model can see it.
  const heldOut = { samples: [training.samples[site]], taxa: training.taxa, rows: [training.rows[site]] };
  // The fit to all sites has given the notes; those of every fold would drown them.
  const fitting = calibration.fit(fold, options, { ...context, note: () => {} });
  return withFit(fitting, async (fit) => (await fit.reconstruct(heldOut)).posteriors[0]);
}
