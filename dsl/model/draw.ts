import type { Backend } from '../backends/backend.js';
import { compile, type Program } from '../compile/program.js';
import type { Distribution } from '../distributions/distribution.js';
import { DOMAINS } from '../distributions/domain.js';
import type { Expr } from '../expression.js';
import { type Axis, elementName } from '../graph/axis.js';
import { inputsOf } from '../graph/traverse.js';
import type { Random } from '../random/random.js';

/** The current values of variables, by name. */
export type Environment = Readonly<Record<string, Float64Array>>;

/** A program that copies its inputs from an environment before it runs. */
export interface Reader<Output extends string> {
  output: Program<Output>['output'];
  run(environment: Environment): void;
  dispose(): void;
}

export function reader<Output extends string>(
  outputs: Record<Output, Expr>,
  backend?: Backend,
): Reader<Output> {
  const program = compile(outputs, { backend });
  const names = [
    ...new Set(inputsOf(Object.values<Expr>(outputs).map(({ node }) => node)).map(({ name }) => name)),
  ];
  const arrays = names.map(program.input);
  return {
    output: program.output,
    run(environment) {
      for (let i = 0; i < names.length; i++) arrays[i].set(environment[names[i]]);
      program.run();
    },
    dispose: program.dispose,
  };
}

/** Draws from a distribution whose parameters are functions of variables. */
export interface Drawer {
  draw(environment: Environment, random: Random, out: Float64Array): void;
  /** After a draw: the first parameter that was outside its domain, in words. */
  fault(): string | undefined;
  dispose(): void;
}

export function drawer(distribution: Distribution, axes: readonly Axis[], backend?: Backend): Drawer {
  const { name, parameters, domains } = distribution;
  const program = reader(parameters, backend);
  const tensors = Object.entries(parameters).map(
    ([key, parameter]) => [key, { axes: parameter.axes, values: program.output(key) }] as const,
  );
  const fill = distribution.generator(axes, Object.fromEntries(tensors));
  return {
    draw(environment, random, out) {
      program.run(environment);
      fill(random, out);
    },
    fault() {
      for (const [key, { axes: own, values }] of tensors) {
        const { contains, description, cure } = DOMAINS[domains[key]];
        const bad = values.findIndex((value) => !contains(value));
        if (bad >= 0)
          return `${name}'s ${elementName(key, own, bad)} is ${values[bad]}, but must be ${description}. ${cure}`;
      }
      return undefined;
    },
    dispose: program.dispose,
  };
}
