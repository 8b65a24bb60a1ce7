// The kernel of a sweep: it makes each element's candidates, and lets the filter choose.
import type { Expr } from '../../../dsl/expression.js';
import { inputsOf } from '../../../dsl/graph/traverse.js';
import { drawer, type Reader, reader } from '../../../dsl/model/draw.js';
import type { Random } from '../../../dsl/random/random.js';
import type { Potentials } from '../../markov/normal.js';
import type { Kernel, Runtime } from '../kernel.js';
import { addUp, createFilter, runFilter } from './filter.js';
import { createFocus, type Focus, narrow, watch } from './focus.js';
import { CANDIDATES, type Sweep } from './sweep.js';

/** A positive variable's proposals: one in so many is from its prior, and the others are steps of this sd in its log. */
const [PRIOR_EVERY, LOG_STEP] = [3, 1.5];
/** The share of warm-up that passes before the mixing is watched. */
const UNWATCHED = 0.2;

/** Finds each value among the choices. Mostly it is where the last step left it. */
function locate(current: Float64Array, choices: Float64Array, chosen: Int32Array): void {
  for (let i = 0; i < current.length; i++)
    if (choices[chosen[i]] !== current[i]) chosen[i] = choices.indexOf(current[i]);
}

/** Proposes multiples. The log Hastings ratios are by element and candidate. */
function multiply(
  current: Float64Array,
  proposed: Float64Array,
  hastings: Float64Array,
  random: Random,
): void {
  for (let i = 0; i < current.length; i++) {
    hastings[2 * i + 1] = LOG_STEP * random.normal();
    proposed[i] = current[i] * Math.exp(hastings[2 * i + 1]);
  }
}

function add(a: Float64Array, b: Float64Array, sum: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] = a[i] + b[i];
}

/** Gives each element its chosen value, from a table with these strides, and counts those that change. */
function take(
  current: Float64Array,
  chosen: Int32Array,
  table: Float64Array,
  byCandidate: number,
  byElement: number,
): number {
  let moved = 0;
  for (let i = 0; i < current.length; i++) {
    const value = table[chosen[i] * byCandidate + i * byElement];
    moved += Number(value !== current[i]);
    current[i] = value;
  }
  return moved;
}

export function sweepKernel(sweep: Sweep, { values, backend }: Runtime): Kernel<Focus> {
  const { name, axes, prior, positive, passes = 1 } = sweep;
  const choices = sweep.choices && Float64Array.from(sweep.choices);
  const current = values[name];
  const size = current.length;
  const candidates = new Float64Array(2 * size);
  const proposed = candidates.subarray(size);
  const hastings = new Float64Array(2 * size);
  const environment = { ...values, [CANDIDATES]: candidates };

  const programs: Reader<string>[] = [];
  const varying: Reader<string>[] = [];
  /** What depends on no variable, as a mixture's components do, is computed once. The rest is listed to be run. */
  function open<Key extends string>(graphs: Record<Key, Expr>, list: Reader<string>[]): Reader<Key> {
    const program = reader(graphs, backend);
    programs.push(program);
    if (inputsOf(Object.values<Expr>(graphs).map(({ node }) => node)).length > 0) list.push(program);
    else program.run(environment);
    return program;
  }
  const [rest, ...colours] = [sweep.rest, ...sweep.colours].map((graphs): Potentials<Float64Array> => {
    const { output } = open<keyof Potentials>(graphs, varying);
    return { linear: output('linear'), own: output('own'), link: output('link') };
  });
  const ofPrior: Reader<string>[] = [];
  const likelihood = open({ level: sweep.level }, varying).output('level');
  const density = open({ level: sweep.logPrior }, ofPrior).output('level');
  const level = new Float64Array(likelihood.length);
  const filter = createFilter(sweep, { rest, colours, level });
  const source = prior && drawer(prior, axes, backend);
  const { chosen } = filter;
  let evaluations = 0;

  return {
    statistics: ['accept_stat', 'failures'],
    init: () => createFocus(sweep.positions, sweep.groups, passes),
    step(focus, { random, iteration, warmup }, report) {
      // Draws from the prior cross the posterior in one step. Multiplying reaches where the data overrule the prior.
      const fromPrior = source !== undefined && (!positive || iteration % PRIOR_EVERY === 0);
      if (choices) locate(current, choices, chosen);
      else {
        chosen.fill(0);
        candidates.set(current);
        if (fromPrior) source.draw(values, random, proposed);
        else multiply(current, proposed, hastings, random);
      }
      for (const program of varying) program.run(environment);
      // A prior that proposes cancels.
      if (fromPrior) level.set(likelihood);
      else {
        for (const program of ofPrior) program.run(environment);
        add(likelihood, density, level);
        if (!choices) add(level, hastings, level);
      }
      evaluations++;
      addUp(filter);
      report[1] = 0;
      for (let pass = 0; pass < passes; pass++)
        if (!runFilter(filter, focus.depths, pass, random)) report[1] = 1;
      if (passes > 1 && iteration < warmup && iteration >= UNWATCHED * warmup) watch(focus, filter);
      if (passes > 1 && iteration === warmup - 1) narrow(focus, passes);
      report[0] =
        (choices ? take(current, chosen, choices, 1, 0) : take(current, chosen, candidates, size, 1)) / size;
    },
    evaluations: () => evaluations,
    dispose: () => [...programs, source].forEach((each) => each?.dispose()),
  };
}
