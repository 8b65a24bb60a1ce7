// The headings of depths and ages, from their units as files spell them.
import { quoted } from '../text-table.js';
import type { Series, Variable } from './columns.js';

export function depthHeading(unit: string): string {
  if (/\b(cm|centimet)/i.test(unit)) return 'depth_cm';
  if (/\b(mm|millimet)/i.test(unit)) return 'depth_mm';
  return /\b(m|mbsf|mcd|meters?|metres?)\b/i.test(unit) ? 'depth_m' : 'depth';
}

const MILLIONS = /\b(ma\b|myr|million|megayear)/i;
const THOUSANDS = /\b(ka|ky|kyrs?|kiloyears?|thousand)\b|(cal|14c)k(a|yr)|k(a|yr)bp/i;
const BEFORE_2000 = /b2k|before (ad )?2000/i;
const COMMON_ERA = /\b(ad|ce)\b|\ba\.d\b|common era|(yr|year)(ad|ce)\b/i;

/** Ages in Ma become ka, and those before 2000 become ages before 1950. */
export function ageColumn({
  name,
  unit,
  values,
}: Series): Variable & { note?: string; radiocarbon?: boolean } {
  const words = unit.replaceAll('_', ' ');
  const converted = (change: (age: number) => number): Series['values'] =>
    values.map((text) => text && String(Number(change(Number(text)).toPrecision(15))));
  const radiocarbon =
    /\buncal/i.test(words) || (/radiocarbon|14c|c-?14/i.test(words) && !/\bcal/i.test(words));
  if (MILLIONS.test(words)) return { name: 'age_ka', values: converted((age) => age * 1000), radiocarbon };
  const [heading, fifty] = THOUSANDS.test(words) ? ['age_ka', 0.05] : ['age_BP', 50];
  if (BEFORE_2000.test(words)) return { name: heading, values: converted((age) => age - fifty), radiocarbon };
  if (heading === 'age_ka' || /bp\b|\bb\.p\b|before (present|1950)/i.test(words))
    return { name: heading, values, radiocarbon };
  if (COMMON_ERA.test(words)) return { name: 'age_AD', values };
  return {
    name: 'age',
    values,
    radiocarbon,
    note: `The file does not say whether the ages of ${quoted(name)} are years BP, ka or AD. Check them.`,
  };
}
