// A time model with changes to its walk.
import { type Changes, InputError } from '../../dsl/index.js';
import { resolveTimeOptions, type TimeModel } from './options.js';

export interface TimeVariant {
  readonly name: string;
  /** The built-in time model, whose options it takes. */
  readonly base: TimeModel;
  readonly changes: Changes;
}

/** The rest of the model is how samples are read and how results are reported, which assume normal steps of these variances. */
const CHANGEABLE: Record<TimeModel, readonly string[]> = {
  nig: ['stepVariance', 'eta', 'phi'],
  brownian: ['stepVariance', 'variance'],
  smooth: ['stepVariance', 'variance'],
};

export const isTimeVariant = (value: unknown): value is TimeVariant =>
  typeof value === 'object' && value !== null && 'base' in value && 'changes' in value;

/** A walk whose steps are normal given their variances, which the changes may make anything. */
export function timeVariant(base: TimeModel, definition: Changes & { readonly name: string }): TimeVariant {
  if (typeof base !== 'string' || typeof definition?.name !== 'string') {
    throw new InputError(
      "timeVariant takes a time model's name and its changes with a name, as in timeVariant('nig', { name: 'mine', prior: { … } }).",
    );
  }
  resolveTimeOptions(base);
  const { name, ...changes } = definition;
  for (const kind of ['fix', 'condition', 'prior', 'replace', 'likelihood'] as const) {
    const stray = Object.keys(changes[kind] ?? {}).find((target) => !CHANGEABLE[base].includes(target));
    if (stray === undefined) continue;
    throw new InputError(
      `${kind}: a variant of ${base} cannot change '${stray}'. It can change: ${CHANGEABLE[base].join(', ')}. ` +
        "For steps that are not normal, multiply 'stepVariance' by an added unknown.",
    );
  }
  if (Object.hasOwn(changes.add ?? {}, 'x'))
    throw new InputError("add: the results call the variable 'x'. Choose another name.");
  return { name, base, changes };
}
