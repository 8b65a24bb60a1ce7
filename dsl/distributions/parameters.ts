// Checks of what the user passes to a distribution, made while the model is declared.
import { ModelError } from '../errors.js';
import { Expr, expr, type Operand } from '../expression.js';
import { type Axis, elementName } from '../graph/axis.js';
import { layOut } from '../graph/tensor.js';
import { constantValues } from './constants.js';
import type { Domain } from './distribution.js';
import { DOMAINS } from './domain.js';

/** Checks that `given` is an object with no name but the valid ones, and all of those that are required. */
export function checkNames(
  family: string,
  given: unknown,
  valid: readonly string[],
  required: readonly string[] = [],
): void {
  const list = valid.join(', ');
  if (typeof given !== 'object' || given === null || given instanceof Expr || Array.isArray(given)) {
    throw new ModelError(`${family} takes these by name, in braces: { ${list} }.`);
  }
  const unknown = Object.keys(given).find((name) => !valid.includes(name));
  if (unknown !== undefined) {
    throw new ModelError(`${family} has no parameter '${unknown}'. It takes: ${list}.`);
  }
  const missing = required.find((name) => (given as Record<string, unknown>)[name] === undefined);
  if (missing !== undefined) {
    const [first] = Object.values(given);
    if (first && typeof first === 'object' && missing in first) {
      throw new ModelError(`${family} takes its parameters in order, without braces: ${family}(${list}).`);
    }
    throw new ModelError(`${family} needs '${missing}', which is missing or undefined. It takes: ${list}.`);
  }
}

/** Which of several ways to give one parameter was used. */
export function chosenName<Name extends string>(
  family: string,
  given: Readonly<Partial<Record<Name, unknown>>>,
  names: readonly Name[],
): Name {
  const chosen = names.filter((name) => given[name] !== undefined);
  if (chosen.length === 1) return chosen[0];
  throw new ModelError(
    `${family} needs exactly one of ${names.join(', ')}, but got ${chosen.join(' and ') || 'none'}.`,
  );
}

/** Checks the options of a family that lies along axes, each of which is required. */
export function checkAxisOptions(
  family: string,
  options: unknown,
  axes: readonly string[],
  others: readonly string[] = [],
): void {
  checkNames(family, options, [...axes, ...others], axes);
  for (const name of axes) {
    if (typeof (options as Record<string, Axis | null>)[name]?.size !== 'number') {
      throw new ModelError(
        `${family}: '${name}' must be an axis. Pass the axis itself, not its name or length.`,
      );
    }
  }
}

/** A parameter as an expression, checked against its domain if it is constant. */
export function checkParameter(family: string, name: string, domain: Domain, value: Operand): Expr {
  let parameter: Expr;
  try {
    parameter = expr(value);
  } catch (cause) {
    throw new ModelError(`${family}, parameter '${name}': ${(cause as Error).message}`, { cause });
  }
  const { contains, description, cure } = DOMAINS[domain];
  const values = constantValues(parameter) ?? [];
  const bad = values.findIndex((each) => !contains(each));
  if (bad < 0) return parameter;
  const element = elementName(name, parameter.axes, bad);
  throw new ModelError(`${family}: ${element} is ${values[bad]}, but must be ${description}. ${cure}`);
}

/** A condition on parameters that their domains do not express. */
export interface Requirement {
  /** What the message calls `value`. */
  name: string;
  value: Expr;
  holds: Expr;
  /** What follows "but must" in the message, with the cure. */
  must: string;
}

/** Checks a requirement if it is constant. */
export function checkRequirement(family: string, { name, value, holds, must }: Requirement): void {
  const bad = constantValues(holds)?.indexOf(0) ?? -1;
  if (bad < 0) return;
  const values = layOut({ axes: value.axes, values: constantValues(value)! }, holds.axes);
  throw new ModelError(
    `${family}: ${elementName(name, holds.axes, bad)} is ${values[bad]}, but must ${must}`,
  );
}

export const boundsInOrder = (lower: Expr, upper: Expr): Requirement => ({
  name: 'upper',
  value: upper,
  holds: upper.gt(lower),
  must: 'be above the lower bound. Give the smaller bound as the lower one.',
});

export const someWeight = (name: string, weights: Expr, over: Axis): Requirement => ({
  name: `the sum of ${name}`,
  value: weights.sum(over),
  holds: weights.sum(over).gt(0),
  must: `be above 0. Give some element of '${over.name}' a positive value.`,
});
