// A joint fit lets each core change it, so there is nothing to store until the core is known.
import { InputError } from '../../dsl/index.js';

export const jointError = (model: string, cure: string): InputError =>
  new InputError(
    `A joint fit cannot be stored: ${model} would learn from each core, and so needs the core at hand. ${cure}`,
  );

export function refuseJoint(model: string, { feedback }: Readonly<Record<string, unknown>>): void {
  if (feedback !== 'joint') return;
  throw jointError(model, 'Set feedback=cut, or reconstruct from the training files.');
}
