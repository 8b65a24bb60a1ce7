// The options that Metropolis and TMCMC have in common.
import { ModelError } from '../../../dsl/errors.js';
import type { StepOptions } from '../../plan/step.js';

export interface WalkOptions extends StepOptions {
  /** Fixes the scale of the steps in every free coordinate, and turns adaptation off. */
  readonly scale?: number;
  /** Accepts each independent group of a block on its own, all in one pass. Default: false. */
  readonly separately?: boolean;
  /** Whether warm-up learns a block's correlations as well as a scale for each element. */
  readonly covariance?: boolean;
}

/** `switches` are true or false. Neither option of a pair in `clashes` means anything beside the other. */
export function checkWalkOptions<Options extends WalkOptions>(
  kernel: string,
  options: Options,
  switches: readonly (keyof Options & string)[],
  clashes: readonly (readonly (keyof Options & string)[])[],
): void {
  const { scale } = options;
  if (scale !== undefined && !(Number.isFinite(scale) && scale > 0))
    throw new ModelError(
      `${kernel}: 'scale' is ${scale}, but must be a positive number. Leave it out to have it tuned.`,
    );
  for (const name of switches) {
    if (options[name] === undefined || typeof options[name] === 'boolean') continue;
    throw new ModelError(
      `${kernel}: '${name}' is ${JSON.stringify(options[name])}, but must be true or false.`,
    );
  }
  const clash = clashes.find((pair) => pair.every((name) => options[name]));
  if (clash)
    throw new ModelError(`${kernel} cannot take both '${clash[0]}' and '${clash[1]}'. Leave one out.`);
}
