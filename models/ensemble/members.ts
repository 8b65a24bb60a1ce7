// Reads the list of members, and applies each in its own units.
import { InputError } from '../../dsl/index.js';
import { alignTaxa } from '../abundances.js';
import type { Assemblages, Calibration, Context, TrainingSet } from '../calibration.js';
import { parseOption, resolveOptions } from '../options.js';
import { refuseJoint } from '../stored/joint.js';

export interface Member {
  /** As the user wrote it. */
  readonly label: string;
  readonly calibration: Calibration;
  readonly options: Record<string, unknown>;
}

/** Reads `name`, or `name:key=value:key=value`. `shared` options go to every member that has them. */
export function toMember(
  label: string,
  candidates: readonly Calibration[],
  shared: Readonly<Record<string, unknown>>,
  own?: Context['members'],
): Member {
  const [name, ...settings] = label.split(':').map((part) => part.trim());
  const calibration = own?.get(name) ?? candidates.find((candidate) => candidate.name === name);
  if (!calibration) {
    throw new InputError(
      `An ensemble cannot have the member '${name}'. Choose among: ${candidates.map((each) => each.name).join(', ')}.`,
    );
  }
  const options = Object.fromEntries(
    Object.entries(shared).filter(
      ([key, value]) => value !== 'auto' && Object.hasOwn(calibration.options, key),
    ),
  );
  let preset: string | undefined;
  for (const setting of settings) {
    const equals = setting.indexOf('=');
    if (equals < 1) {
      throw new InputError(
        `The member '${label}' has '${setting}' for an option. Write it as ${name}:key=value.`,
      );
    }
    const [key, text] = [setting.slice(0, equals), setting.slice(equals + 1)];
    if (key === 'preset') preset = text;
    // Commas separate the members, so semicolons stand for them in a value.
    else options[key] = parseOption(calibration, key, text.replaceAll(';', ','));
  }
  return { label, calibration, options: resolveOptions(calibration, { preset, options }) };
}

/** A stored ensemble keeps its members' options, whatever their defaults become. Only the core's units stay open. */
export async function asStored(member: Member, context: Context): Promise<Member> {
  if (!context.remember) return member;
  const { label, calibration } = member;
  refuseJoint(`the member ${label}`, member.options);
  const kept = await context.remember(`${label}: options`, () => member.options);
  const { coreUnits } = member.options;
  const options = { ...kept, ...(coreUnits !== undefined && { coreUnits }) };
  return { ...member, options: resolveOptions(calibration, { options }) };
}

export const inUnitsOf = <Table extends Assemblages>(
  { calibration, options }: Member,
  table: Table,
  role: 'training' | 'core',
  context: Context,
): Table => ({ ...table, ...calibration.prepare?.(table, role, options, context) });

/** Sites that were left out are converted with the others: a few small counts alone would pass for percentages. */
export function leftOutInUnitsOf(
  member: Member,
  sites: Assemblages,
  training: TrainingSet,
  context: Context,
): Assemblages {
  const taxa = [...new Set([...training.taxa, ...sites.taxa])];
  const whole = {
    source: training.source,
    taxa,
    samples: [...sites.samples, ...training.samples],
    rows: [...alignTaxa(sites, taxa), ...alignTaxa(training, taxa)],
  };
  const converted = inUnitsOf(member, whole, 'training', { ...context, warn() {}, note() {} });
  return { ...sites, taxa: converted.taxa, rows: converted.rows.slice(0, sites.rows.length) };
}
