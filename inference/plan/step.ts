// A plan is a list of steps, each of which gives some variables a kernel.
import { ModelError } from '../../dsl/errors.js';
import type { Environment } from '../../dsl/model/draw.js';
import type { Model, Point } from '../../dsl/model/model.js';
import { ofKind } from '../../dsl/model/variable.js';
import type { Random } from '../../dsl/random/random.js';

/** One kernel of a chain, as data that can be sent to a worker. */
export interface Move {
  /** A key of `KERNELS`. */
  readonly kernel: string;
  readonly variables: readonly string[];
  /** Plain objects, lists, numbers, text, typed arrays, axes, expressions and distributions. No functions. */
  readonly spec: unknown;
  /** Updates per iteration. Default: 1. */
  readonly repeat?: number;
}

export interface Step {
  /** The name of the function that made the step. */
  readonly kernel: string;
  readonly variables: readonly string[];
  /** Why the plan has this step. */
  readonly reason?: string;
  /**
   * It cannot reach every value of its variables, so they need another step too.
   * @internal
   */
  readonly auxiliary?: boolean;
  /**
   * For a step whose variables come from outside the model: values for them to start at.
   * @internal
   */
  impose?(model: Model, random: Random): Point;
  /**
   * Checks that the kernel suits the variables, and builds its graphs. `starts` are points of positive density.
   * A step is `alone` if no other reads the values that it leaves, so that only the kept draws show them.
   * @internal
   */
  prepare(model: Model, starts: readonly Environment[], alone?: boolean): Move[];
}

export type Plan = readonly Step[];

/** What every step takes after its variables. */
export interface StepOptions {
  /** Updates per iteration. Default: 1. */
  readonly repeat?: number;
  /** Printed with the plan. */
  readonly reason?: string;
}

/** Splits `('a', 'b', { … })` into names and options, and checks what all steps have in common. */
export function readArguments<Options extends StepOptions>(
  kernel: string,
  given: readonly (string | Options | undefined)[],
  own: readonly (keyof Options & string)[],
): { variables: string[]; options: Partial<Options> } {
  const last = given.at(-1);
  const hasOptions = given.length > 0 && typeof last !== 'string';
  const variables = (hasOptions ? given.slice(0, -1) : given) as string[];
  const options = (hasOptions ? (last ?? {}) : {}) as Partial<Options>;
  if (
    variables.length === 0 ||
    variables.some((name, i) => typeof name !== 'string' || variables.indexOf(name) < i)
  ) {
    throw new ModelError(`${kernel} needs the names of its variables, each once, as in ${kernel}('a').`);
  }
  const valid = [...own, 'repeat', 'reason'];
  const unknown = Object.keys(options).find((name) => !valid.includes(name));
  if (unknown !== undefined)
    throw new ModelError(`${kernel} has no option '${unknown}'. It takes: ${valid.join(', ')}.`);
  const { repeat = 1 } = options;
  if (!Number.isInteger(repeat) || repeat < 1) {
    throw new ModelError(`${kernel}: 'repeat' is ${repeat}, but must be a whole number of 1 or more.`);
  }
  return { variables, options };
}

export const stepLabel = ({ kernel, variables }: Step | Move): string => `${kernel}(${variables.join(', ')})`;

/** A line for each step, with its reason. */
export function printPlan(plan: Plan): string {
  const width = Math.max(...plan.map((step) => stepLabel(step).length));
  return plan.map((step) => `${stepLabel(step).padEnd(width)}  ${step.reason ?? ''}`.trimEnd()).join('\n');
}

const unknownNames = ({ variables }: Model): string[] => ofKind(variables, 'sampled').map(({ name }) => name);

/** For a plan that need not move every unknown. */
export function checkSteps(model: Model, plan: Plan): void {
  const names = unknownNames(model);
  if (names.length === 0) throw new ModelError('The model has no unknowns. Declare one with m.sample.');
  if (!Array.isArray(plan) || plan.some((step) => typeof step?.prepare !== 'function')) {
    throw new ModelError("A plan is a list of steps, such as [gibbs('z'), nuts('a', 'b')].");
  }
  for (const step of plan as Plan) {
    const stray = step.variables.find((name) => !names.includes(name));
    if (stray === undefined) continue;
    throw new ModelError(
      `${stepLabel(step)}: '${stray}' is not an unknown of the model. They are: ${names.join(', ')}.`,
    );
  }
}

export function checkPlan(model: Model, plan: Plan): void {
  checkSteps(model, plan);
  for (const step of plan.filter(({ auxiliary }) => auxiliary)) {
    const alone = step.variables.find((name) =>
      plan.every((each) => each.auxiliary || !each.variables.includes(name)),
    );
    if (alone === undefined) continue;
    throw new ModelError(
      `${stepLabel(step)} cannot reach every value of '${alone}' with these options. Add another step for it, such as ${step.kernel}('${alone}').`,
    );
  }
  for (const step of plan.filter(({ impose }) => impose)) {
    const shares = ({ variables }: Step): boolean => variables.some((name) => step.variables.includes(name));
    const rival = plan.find((each) => each !== step && shares(each));
    if (!rival) continue;
    throw new ModelError(
      `${stepLabel(step)} replaces its variables, so ${stepLabel(rival)} cannot move them too. Leave them out of that step.`,
    );
  }
  const missing = unknownNames(model).filter((name) => !plan.some((step) => step.variables.includes(name)));
  if (missing.length === 0) return;
  throw new ModelError(
    `The plan leaves out ${missing.map((name) => `'${name}'`).join(', ')}, which would stay at the start. Add a step for each, such as metropolis('${missing[0]}').`,
  );
}
