// The checks compare percentages, whatever units the calibration works in.
import type { Assemblages } from '../calibration.js';
import { isCounted, toPercentages, type Units, unitsOption } from '../percentages.js';

/** As the calibrations' options of these names. Default: auto. */
export interface UnitChoices {
  readonly units?: Units | 'auto';
  readonly coreUnits?: Units | 'auto';
}

/** As for a calibration, but silently. So whole and half numbers, which would bring a warning, are taken as counts. */
export function asPercentages(
  table: Assemblages,
  role: 'training' | 'core',
  choices: UnitChoices,
): Assemblages {
  const given = (role === 'training' ? choices.units : choices.coreUnits) ?? 'auto';
  const units = given === 'auto' && isCounted(table) ? 'counts' : given;
  return toPercentages(table, role, { units, coreUnits: units }, { warn() {}, note() {} });
}

/** What a calibration's options say of the units. A user's own may give those names another meaning. */
export function unitChoicesOf({ units, coreUnits }: Readonly<Record<string, unknown>>): UnitChoices {
  const schema = unitsOption('table');
  return { units: schema.safeParse(units).data, coreUnits: schema.safeParse(coreUnits).data };
}
