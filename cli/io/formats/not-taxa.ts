// Which of a file's variables are not abundances of taxa, and why.
import { listNames, looseName } from '../../../models/wording.js';
import type { Values, Variable } from './columns.js';

/** A variable as Tilia and Neotoma describe it. */
export interface Described {
  readonly name: string;
  readonly element: string;
  readonly unit: string;
  readonly context: string;
  readonly group: string;
  readonly values: Values;
}

const BY_NAME: readonly (readonly [RegExp, string])[] = [
  [/charcoal|charred/i, 'charcoal'],
  [/(?<![a-z])(spikes?|markers?|tablets?|microspheres?|exotics?|added)(?![a-z])/i, 'a spike'],
  [/(?<![a-z])(s?sums?|totals?|subtotals?)(?![a-z])/i, 'a sum'],
  [/(?<![a-z])(concentration|influx|accumulation rate)(?![a-z])/i, 'a concentration or a rate'],
];

const BY_GROUP = new Map([
  ['LABO', 'a laboratory measurement'],
  ['CHAR', 'charcoal'],
  ['LOI', 'loss on ignition'],
  ['WCHM', 'water chemistry'],
  ['ANAC', 'reworked'],
]);

export const reasonFromName = (name: string): string | undefined =>
  BY_NAME.find(([pattern]) => pattern.test(name))?.[1];

/** The first of the most frequent. */
export function commonest(units: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const unit of units) counts.set(unit, (counts.get(unit) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

const unitKey = (unit: string): string => looseName(unit.replace('%', 'percent'));

const isPollen = ({ element }: Described): boolean => /^(pollen|spore)/i.test(element);

function ownReason(variable: Described, amongPollen: boolean): string | undefined {
  const { name, element, context, group } = variable;
  if (/anachronic|redeposit|rework|contamina/i.test(context)) return 'reworked';
  if (amongPollen && /^stoma/i.test(element)) return 'stomata among pollen';
  return reasonFromName(name) ?? BY_GROUP.get(group.toUpperCase());
}

/** Gives each a reason to be left out, if there is one, and tells apart those that share a name. */
export function classify(all: readonly Described[]): Variable[] {
  const amongPollen = all.some(isPollen);
  const own = all.map((variable) => ownReason(variable, amongPollen));
  const main = commonest(all.filter(({ unit }, i) => unit && !own[i]).map(({ unit }) => unitKey(unit)));
  const reasons = all.map(
    ({ unit }, i) => own[i] ?? (unit && unitKey(unit) !== main ? `in ${unit}, unlike the taxa` : undefined),
  );
  // Of those that share a name, the taxon's own count keeps it, so that it matches a training set.
  const rank = (i: number): number =>
    (reasons[i] ? 0 : 4) + (all[i].context ? 0 : 2) + Number(isPollen(all[i]));
  const owners = new Map<string, number>();
  all.forEach(({ name }, i) => {
    if (!owners.has(name) || rank(i) > rank(owners.get(name)!)) owners.set(name, i);
  });
  return all.map((variable, i) => {
    const owner = all[owners.get(variable.name)!];
    const differences = (['element', 'unit', 'context'] as const)
      .filter((key) => variable[key] && variable[key] !== owner[key])
      .map((key) => variable[key]);
    const name = differences.length > 0 ? `${variable.name} (${differences.join(', ')})` : variable.name;
    return { name, values: variable.values, group: variable.group, reason: reasons[i] };
  });
}

/** A note on what is kept although a sum of land pollen would exclude it. */
export function pollenSumNotes(variables: readonly Variable[]): string[] {
  if (!variables.some(({ group }) => group === 'TRSH' || group === 'UPHE')) return [];
  const names = variables
    .filter(({ reason, group = '' }) => !reason && /^(AQ..|UNID|ALGA|FUNG|DINO|ACRI)$/.test(group))
    .map(({ name }) => name);
  if (names.length === 0) return [];
  return [
    `Aquatic, unidentified or non-pollen types are among the taxa: ${listNames(names, 20)}. Leave out with --skip any that your pollen sum excludes.`,
  ];
}
