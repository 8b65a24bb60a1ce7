import type { Calibration } from '../../../models/index.js';
import { type TimeModel, timeModels } from '../../../models/time/options.js';
import { TIME_PREFIX } from './flags.js';

/** A time model's options under their names at the command line. */
export function timeOptionsOf(name: TimeModel): Pick<Calibration, 'name' | 'description' | 'options'> {
  const { description, options } = timeModels[name];
  const entries = Object.entries(options).map(([key, schema]) => [TIME_PREFIX + key, schema]);
  return { name, description, options: Object.fromEntries(entries) };
}
