// The flags that put a reconstruction under a time model.
import type { Command } from 'commander';
import { InputError } from '../../../dsl/errors.js';
import type { TimeModel } from '../../../models/time/options.js';
import { addAgeUnitFlag, type CalibrationFlags } from '../../flags.js';
import type { AgeUnit } from '../../io/reading.js';

export interface TimeFlags extends CalibrationFlags {
  /** A built-in's name, or a file. */
  readonly time: string;
  readonly core: string;
  readonly ages?: string;
  readonly chronologies?: string;
  readonly ageUnit?: AgeUnit;
  readonly proxies?: string;
}

/** `--set` gives the time model the keys that start with this, and the calibration all others. */
export const TIME_PREFIX = 'time.';

export const TIME_MODELS: readonly TimeModel[] = ['nig', 'brownian', 'smooth'];

export const addTimeFlags = (command: Command): Command =>
  addAgeUnitFlag(
    command
      .option(
        '--time <model>',
        `link the samples by their ages: ${TIME_MODELS.join(', ')} or your own .ts file; 'varve models time' lists the options`,
      )
      .option('--chronologies <file>', "for --time: an ensemble of the core's ages, one chronology per row")
      .option('--proxies <file>', 'for --time: CSV of further proxies on the same age scale, one per row'),
  );

/** Refuses what only a time model would read, in a run that has none. */
export function refuseTimeFlags({ chronologies, proxies, set = [] }: Partial<TimeFlags>): void {
  const [stray] = [
    ...(chronologies === undefined ? [] : ['--chronologies']),
    ...(proxies === undefined ? [] : ['--proxies']),
    ...set.flatMap(([key]) => (key.startsWith(TIME_PREFIX) ? [`--set ${key}`] : [])),
  ];
  if (stray === undefined) return;
  throw new InputError(`${stray} needs a time model. Add --time with one of: ${TIME_MODELS.join(', ')}.`);
}
