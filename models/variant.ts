// A calibration with changes to its model, made without a copy.
import * as z from 'zod';
import { type Changes, InputError, parseFormula } from '../dsl/index.js';
import type { Calibration, Context } from './calibration.js';

export interface VariantDefinition extends Changes {
  readonly name: string;
  /** One line for `varve models`. */
  readonly description?: string;
}

export const responseOption = z
  .string()
  .optional()
  .describe('a formula in x, peak, optimum and tolerance, in place of the Gaussian response');

/** The changes that a run asks for, in order. A formula comes last, so it overrides a variant's own response. */
export async function changesOf({ response }: { response?: string }, context: Context): Promise<Changes[]> {
  const formulas = response === undefined ? [] : [{ replace: { response: await parseFormula(response) } }];
  return [...(context.changes ?? []), ...formulas];
}

/** The calibration with changes to every model that it declares: of the training set and of cores alike. */
export function variant<Shape extends z.ZodRawShape>(
  base: Calibration<Shape>,
  definition: VariantDefinition,
): Calibration<Shape> {
  if (typeof base?.fit !== 'function' || typeof definition?.name !== 'string') {
    throw new InputError(
      "variant takes a calibration and its changes with a name, as in variant(bummer, { name: 'narrow', fix: { gamma: 1 } }).",
    );
  }
  if (!base.transformable) {
    throw new InputError(
      `${base.name} cannot be changed by transforms, as bummer, bumper and spatiotemporal can. ` +
        `Set its options, or edit a copy from: varve new ${definition.name} --from ${base.name}`,
    );
  }
  const { name, description = `A variant of ${base.name}`, ...changes } = definition;
  // A variant of this variant puts its own changes in the context, and they come later.
  const changed = (context: Context): Context => ({
    ...context,
    changes: [changes, ...(context.changes ?? [])],
  });
  const { fitJointly, declare, generate } = base;
  return {
    ...base,
    name,
    description,
    fit: (training, options, context) => base.fit(training, options, changed(context)),
    fitJointly: fitJointly && ((sets, options, context) => base.fitJointly!(sets, options, changed(context))),
    declare: declare && ((sets, options, context) => base.declare!(sets, options, changed(context))),
    generate: generate && ((sets, options, context) => base.generate!(sets, options, changed(context))),
  };
}
