// Where chains begin: at draws from the prior that the data allow.
import type { Backend } from '../../dsl/backends/backend.js';
import { ModelError } from '../../dsl/errors.js';
import { expr, input } from '../../dsl/expression.js';
import { elementName, sizeOf } from '../../dsl/graph/axis.js';
import { flatten, layOut } from '../../dsl/graph/tensor.js';
import { finiteValues } from '../../dsl/model/dependence.js';
import { drawer, type Drawer, type Environment, reader } from '../../dsl/model/draw.js';
import { type Model, type Point, pointValues } from '../../dsl/model/model.js';
import { type Term, termsOf } from '../../dsl/model/terms.js';
import { ofKind, type VariableOf } from '../../dsl/model/variable.js';
import type { Random } from '../../dsl/random/random.js';
import { bijectionOnto } from '../conditional/bijections.js';
import { withoutImposed } from '../plan/imposed.js';

const MOST_TRIES = 200;
/** The best of a few valid draws avoids the far tails of a vague prior, and still keeps chains apart. */
const CANDIDATES = 8;

type Source = Pick<Drawer, 'draw' | 'dispose'>;

/** For a prior that cannot be drawn from: uniform on −2 to 2 in the free coordinates, or near the lower bound. */
function standIn(variable: VariableOf<'sampled'>, backend: Backend): Source {
  const {
    axes,
    distribution: { support },
  } = variable;
  const bijection = bijectionOnto(support, axes);
  const noise = input('#noise', bijection?.axes ?? axes);
  const lower = (support.kind === 'integer' ? support.lower : undefined) ?? finiteValues(variable)?.[0] ?? 0;
  const whole = expr(lower).add(support.kind === 'integer' ? noise.abs().floor() : 0);
  const program = reader({ value: (bijection?.constrain(noise).value ?? whole).broadcast(axes) }, backend);
  const free = new Float64Array(sizeOf(noise.axes));
  return {
    draw(values, random, out) {
      for (let i = 0; i < free.length; i++) free[i] = 4 * random.uniform() - 2;
      program.run({ ...values, '#noise': free });
      out.set(program.output('value'));
    },
    dispose: program.dispose,
  };
}

function describeFailure(
  { variable, logDensity }: Term,
  densities: Float64Array,
  values: Environment,
): string {
  const bad = densities.findIndex((value) => !Number.isFinite(value));
  const element = elementName(variable.name, logDensity.axes, bad);
  const own = 'values' in variable ? variable.values : values[variable.name];
  const shown =
    own?.length === densities.length
      ? ` = ${layOut({ axes: variable.axes, values: own }, logDensity.axes)[bad]}`
      : '';
  const cause = Number.isNaN(densities[bad])
    ? 'a parameter is outside its domain, such as a negative sd: give it a prior on the right range'
    : 'the value is impossible or a parameter underflows: check the data against the priors';
  return `the log density of ${element}${shown} is ${densities[bad]}. Most likely ${cause}`;
}

export interface Starter {
  /** Variables that are given keep those values. */
  find(random: Random, given: Point): Environment;
  dispose(): void;
}

/** Terms that hold only `imposed` variables are not asked about a start. */
export function createStarter(model: Model, backend: Backend, imposed: readonly string[] = []): Starter {
  const sampled = ofKind(model.variables, 'sampled');
  const sources = sampled.map((each): Source =>
    each.distribution.hasGenerator ? drawer(each.distribution, each.axes, backend) : standIn(each, backend),
  );
  const terms = withoutImposed(termsOf(model.variables), imposed);
  const densities = reader(Object.fromEntries(terms.map(({ logDensity }, t) => [t, logDensity])), backend);
  const totalOf = (t: number): number => densities.output(`${t}`).reduce((sum, value) => sum + value, 0);

  return {
    find(random, given) {
      const held = pointValues(model.variables, given);
      const complete = sampled.every(({ name }) => Object.hasOwn(held, name));
      let best: { values: Environment; total: number } | undefined;
      let failure = '';
      let [tries, valid] = [0, 0];
      for (; tries < (complete ? 1 : MOST_TRIES) && valid < CANDIDATES; tries++) {
        const values: Record<string, Float64Array> = {};
        sampled.forEach(({ name, axes }, i) => {
          values[name] = flatten(name, axes, Object.hasOwn(held, name) ? held[name] : 0);
          if (!Object.hasOwn(held, name)) sources[i].draw(values, random, values[name]);
        });
        densities.run(values);
        const totals = terms.map((_, t) => totalOf(t));
        const failed = totals.findIndex((total) => !Number.isFinite(total));
        if (failed >= 0) {
          if (tries === 0) failure = describeFailure(terms[failed], densities.output(`${failed}`), values);
          continue;
        }
        valid++;
        const total = totals.reduce((sum, each) => sum + each, 0);
        if (!best || total > best.total) best = { values, total };
      }
      if (best) return best.values;
      throw new ModelError(
        complete
          ? `A chain cannot start at the values given: ${failure}.`
          : `None of ${tries} draws from the prior can start a chain. In the first, ${failure}, or give starting values as 'init'.`,
      );
    },
    dispose: () => [densities, ...sources].forEach((each) => each.dispose()),
  };
}
