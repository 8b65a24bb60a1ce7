// The built-in calibrations. Each is imported when it is asked for, so a run loads only its own.
import { InputError } from '../dsl/index.js';
import type { Calibration } from './calibration.js';

const LOADERS: Record<string, () => Promise<Calibration>> = {
  bummer: async () => (await import('./bummer/bummer.js')).bummer,
  bumper: async () => (await import('./bumper/bumper.js')).bumper,
  ensemble: async () => (await import('./ensemble/ensemble.js')).ensemble,
  mat: async () => (await import('./mat/mat.js')).mat,
  spatiotemporal: async () => (await import('./spatiotemporal/spatiotemporal.js')).spatiotemporal,
  wa: async () => (await import('./wa/wa.js')).wa,
  wapls: async () => (await import('./wa/wapls.js')).wapls,
  pls: async () => (await import('./wa/pls.js')).pls,
  'zim-dp': async () => (await import('./zim-dp/zim-dp.js')).zimDp,
};

export const calibrationNames: readonly string[] = Object.keys(LOADERS);

/** A built-in calibration by name. */
export async function loadCalibration(name: string): Promise<Calibration> {
  if (!Object.hasOwn(LOADERS, name)) {
    throw new InputError(`There is no model '${name}'. Choose one of: ${calibrationNames.join(', ')}.`);
  }
  return LOADERS[name]();
}
