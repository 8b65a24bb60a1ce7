// A family says what is particular to it; everything that distributions have in common is derived here.
import { ModelError } from '../errors.js';
import { type Expr, expr, type Operand, select } from '../expression.js';
import { type Axis, commonAxes, coversAxes, describeAxes, unionAxes, withoutAxes } from '../graph/axis.js';
import type { Random } from '../random/random.js';
import type { Distribution, Domain, Support } from './distribution.js';
import { prepareGenerator } from './generator.js';
import { checkNames, checkParameter, checkRequirement, type Requirement } from './parameters.js';
import { inSupport } from './support.js';

/** One `Value` per parameter. */
export type PerParameter<Value, Needed extends string, Optional extends string = never> = Readonly<
  Record<Needed, Value> & Partial<Record<Optional, Value>>
>;

export interface Family<Needed extends string = string, Optional extends string = never> {
  name: string;
  parameters: Readonly<Record<Needed, Domain>>;
  optional?: Readonly<Record<Optional, Domain>>;
  /** The axes that one draw spans. */
  eventAxes?: readonly Axis[];
  /** The axes along which one draw reads a parameter. It is repeated along those that it lacks. */
  reads?: Readonly<Partial<Record<NoInfer<Needed | Optional>, readonly Axis[]>>>;
  support: Support | ((parameters: PerParameter<Expr, Needed, Optional>) => Support);
  requires?(parameters: PerParameter<Expr, Needed, Optional>): Requirement[];
  /** For values in the support, summed along the event axes. */
  logDensity(x: Expr, parameters: PerParameter<Expr, Needed, Optional>): Expr;
  density?(x: Expr, parameters: PerParameter<Expr, Needed, Optional>): Expr;
  /** The generator of a family with neither `eventAxes` nor `reads`. */
  draw?(random: Random, parameters: PerParameter<number, Needed, Optional>): number;
  /** The generator of any other. The arrays, laid out as `reads` says, are refilled before each draw. */
  prepareDraw?(
    parameters: PerParameter<Float64Array, Needed, Optional>,
  ): (random: Random, out: Float64Array) => void;
  /** The cure for having no generator, when these parameters leave the family without one. */
  cannotDraw?(parameters: PerParameter<Expr, Needed, Optional>): string | undefined;
  /** For a family that is made afresh at each call: the exported function and arguments that make it again. */
  recipe?: readonly [maker: string, ...given: unknown[]];
}

const families = new WeakMap<object, Family>();

/** The family of a distribution; nothing for any other object. */
export const familyOf = (value: object): Family | undefined => families.get(value);

/** A value repeated along any of `axes` that it lacks. */
const covering = (value: Expr, axes: readonly Axis[]): Expr =>
  coversAxes(value.axes, axes) ? value : value.broadcast(unionAxes(value.axes, axes));

/** The member of a family that has the given parameters. */
export function createDistribution<Needed extends string, Optional extends string = never>(
  family: Family<Needed, Optional>,
  given: NoInfer<PerParameter<Operand, Needed, Optional>>,
): Distribution {
  return member(family as unknown as Family, given as Readonly<Record<string, Operand>>);
}

function member(family: Family, given: Readonly<Record<string, Operand>>): Distribution {
  const { name, eventAxes = [], reads = {} } = family;
  const declared: Record<string, Domain> = { ...family.parameters, ...family.optional };
  checkNames(name, given, Object.keys(declared), Object.keys(family.parameters));

  const parameters: Record<string, Expr> = {};
  const domains: Record<string, Domain> = {};
  let axes = unionAxes(eventAxes);
  for (const [key, domain] of Object.entries(declared)) {
    if (given[key] === undefined) continue;
    const read = reads[key] ?? [];
    parameters[key] = covering(checkParameter(name, key, domain, given[key]), read);
    domains[key] = domain;
    const batch = withoutAxes(parameters[key].axes, read);
    const shared = eventAxes.find((each) => coversAxes(batch, [each]));
    if (shared) {
      throw new ModelError(
        `${name}: '${key}' cannot vary along '${shared.name}', which one draw spans. Give one value per draw.`,
      );
    }
    axes = unionAxes(axes, batch);
  }
  for (const requirement of family.requires?.(parameters) ?? []) checkRequirement(name, requirement);

  const support = typeof family.support === 'function' ? family.support(parameters) : family.support;
  const noGenerator =
    family.cannotDraw?.(parameters) ??
    (family.draw || family.prepareDraw ? undefined : "Add 'draw' to its definition.");

  /** One result per draw, even where the formula leaves out the value or a parameter. */
  function perDraw(x: Expr, formula: Family['logDensity']): Expr {
    if (!coversAxes(x.axes, eventAxes)) {
      throw new ModelError(
        `A value of ${name} must be on ${describeAxes(eventAxes)}, but this one is on ${describeAxes(x.axes)}. Declare it on that axis too.`,
      );
    }
    return covering(expr(formula(x, parameters)), withoutAxes(unionAxes(x.axes, axes), eventAxes));
  }
  const logDensityInside = (x: Expr): Expr => perDraw(x, family.logDensity);

  const distribution: Distribution = {
    name,
    parameters,
    domains,
    axes,
    eventAxes,
    support,
    logDensity(x) {
      const inside = logDensityInside(expr(x));
      const allowed = inSupport(support, expr(x));
      const elements = commonAxes(eventAxes, allowed.axes);
      return select(elements.length > 0 ? allowed.min(...elements) : allowed, inside, -Infinity);
    },
    logDensityInside,
    densityInside: (x) => (family.density ? perDraw(x, family.density) : logDensityInside(x).exp()),
    withParameters: (others) => member(family, others),
    hasGenerator: noGenerator === undefined,
    generator(space, tensors) {
      if (noGenerator !== undefined) throw new ModelError(`Cannot draw from ${name}. ${noGenerator}`);
      return prepareGenerator(family, domains, space, tensors);
    },
  };
  families.set(distribution, family);
  return distribution;
}
