// The kernel of a sweep: it makes each element's candidates, and lets the filter choose.
import type { Expr } from '../../../dsl/expression.js';
import { inputsOf } from '../../../dsl/graph/traverse.js';
import { drawer, type Reader, reader } from '../../../dsl/model/draw.js';
import type { Random } from '../../../dsl/random/random.js';
import type { Potentials } from '../../markov/normal.js';
import type { Kernel, Runtime } from '../kernel.js';
import { addUp, createFilter, runFilter } from './filter.js';
import { CANDIDATES, type Sweep } from './sweep.js';

/** A positive variable's proposals: one in so many is from its prior, and the others are steps of this sd in its log. */
const [PRIOR_EVERY, LOG_STEP] = [3, 1.5];

export function sweepKernel(sweep: Sweep, { values, backend }: Runtime): Kernel<object> {
  const { name, axes, choices, prior, positive, passes = 1 } = sweep;
  const current = values[name];
  const size = current.length;
  const candidates = new Float64Array(2 * size);
  const proposed = candidates.subarray(size);
  const environment = { ...values, [CANDIDATES]: candidates };

  const programs: Reader<string>[] = [];
  /** What depends on no variable, as a mixture's components do, is computed once. */
  function open<Key extends string>(graphs: Record<Key, Expr>): Record<Key, Float64Array> & { run(): void } {
    const program = reader(graphs, backend);
    programs.push(program);
    const varies = inputsOf(Object.values<Expr>(graphs).map(({ node }) => node)).length > 0;
    if (!varies) program.run(environment);
    const arrays = Object.fromEntries(Object.keys(graphs).map((key) => [key, program.output(key as Key)]));
    return { ...(arrays as Record<Key, Float64Array>), run: () => varies && program.run(environment) };
  }
  const [rest, ...colours] = [sweep.rest, ...sweep.colours].map((each) => open<keyof Potentials>(each));
  const [likelihood, density] = [open({ level: sweep.level }), open({ level: sweep.logPrior })];
  const level = new Float64Array(likelihood.level.length);
  const filter = createFilter(sweep, { rest, colours, level });
  const source = prior && drawer(prior, axes, backend);
  const places = new Map(choices?.map((choice, c) => [choice, c]));
  const { chosen } = filter;
  let evaluations = 0;

  /** Draws from the prior cross the posterior in one step. Multiplying reaches where the data overrule the prior. */
  function propose(fromPrior: boolean, random: Random): void {
    candidates.set(current);
    if (fromPrior) source!.draw(values, random, proposed);
    else for (let i = 0; i < size; i++) proposed[i] = current[i] * Math.exp(LOG_STEP * random.normal());
  }

  return {
    statistics: ['accept_stat', 'failures'],
    init: () => ({}),
    step(_, { random, iteration }, report) {
      const fromPrior = source !== undefined && (!positive || iteration % PRIOR_EVERY === 0);
      if (choices) for (let i = 0; i < size; i++) chosen[i] = places.get(current[i])!;
      else {
        propose(fromPrior, random);
        chosen.fill(0);
      }
      for (const each of [rest, ...colours, likelihood]) each.run();
      level.set(likelihood.level);
      // A prior that proposes cancels. Multiplying has the Hastings ratio proposed / current.
      if (!fromPrior) {
        density.run();
        for (let i = 0; i < level.length; i++) level[i] += density.level[i];
        if (!choices) for (let i = 0; i < size; i++) level[2 * i + 1] += Math.log(proposed[i] / current[i]);
      }
      evaluations++;
      addUp(filter);
      report[1] = 0;
      for (let pass = 0; pass < passes; pass++) if (!runFilter(filter, random)) report[1] = 1;
      let moved = 0;
      for (let i = 0; i < size; i++) {
        const value = choices ? choices[chosen[i]] : candidates[chosen[i] * size + i];
        if (value !== current[i]) moved++;
        current[i] = value;
      }
      report[0] = moved / size;
    },
    evaluations: () => evaluations,
    dispose: () => [...programs, source].forEach((each) => each?.dispose()),
  };
}
