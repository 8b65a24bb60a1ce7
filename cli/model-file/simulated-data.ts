// A model's data with its observations simulated, checked by declaring the model on them again.
import { evaluate, InputError, type Model, type Point, restoreRandom, type Tensor } from '../../dsl/index.js';
import type { Backend, Random } from '../../dsl/index.js';
import { pointValues } from '../../dsl/model/model.js';
import { ofKind, type VariableOf } from '../../dsl/model/variable.js';
import { type Fields, type Slot, slotsHolding, withValues } from './fields.js';

export interface Source {
  readonly model: Model;
  readonly fields: Fields;
  declare(fields: Fields): Promise<Model>;
  readonly backend: Backend;
  tell(kind: 'warning' | 'note', message: string): void;
}

type Drawn = Record<string, Tensor>;

/** How many of the first values are alike. */
function sharedStart(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let count = 0;
  while (count < first.length && first[count] === second[count]) count++;
  return count;
}

function observes(model: Model, name: string, values: Float64Array): boolean {
  const found = ofKind(model.variables, 'observed').find((each) => each.name === name);
  return found?.values.length === values.length && sharedStart(found.values, values) === values.length;
}

/** Each place that holds the old values is tried, since several fields may hold the same placeholder. */
async function locate(
  { name, axes, values }: VariableOf<'observed'>,
  drawn: Drawn,
  source: Source,
): Promise<Slot> {
  let failure = '';
  for (const slot of slotsHolding(source.fields, name, values)) {
    try {
      const model = await source.declare(withValues(source.fields, slot, axes, drawn[name].values));
      if (observes(model, name, drawn[name].values)) return slot;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ||= `\n  With simulated values in '${slot.path.join('.')}': ${error.message}`;
    }
  }
  throw new InputError(
    `No field of the data can hold the simulated values of '${name}', since the model does not observe one as it stands. ` +
      `Reorder or transform the values in the data file, and pass the field itself to m.observe.${failure}`,
  );
}

/** The unknowns whose priors are computed from the observations. */
function movedPriors(before: Model, after: Model, truth: Point, backend: Backend): string[] {
  const inputs = pointValues(before.variables, truth);
  const [old, now] = [before, after].map((model) => {
    const terms = ofKind(model.variables, 'sampled').map((each) => [
      each.name,
      each.distribution.logDensity(each.value).sum(),
    ]);
    return evaluate(Object.fromEntries(terms), { inputs, backend }) as Drawn;
  });
  return Object.keys(old).filter((name) => !Object.is(old[name].values[0], now[name].values[0]));
}

/** The data with new observations, given every unknown; and the unknowns with what is derived from them. */
export async function simulateData(
  source: Source,
  truth: Point,
  random: Random,
): Promise<{ fields: Fields; parameters: Drawn }> {
  const { backend, tell } = source;
  const observed = ofKind(source.model.variables, 'observed');
  const start = random.state();
  const draw = (model: Model): Drawn => model.simulate({ seed: restoreRandom(start), given: truth, backend });
  const inOrder = (drawn: Drawn): number[] => observed.flatMap(({ name }) => Array.from(drawn[name].values));

  let drawn = draw(source.model);
  const slots: Slot[] = [];
  for (const variable of observed) slots.push(await locate(variable, drawn, source));

  // A likelihood may read the field that it explains, as an autoregression does. With the same random numbers, each
  // round then settles at least one more value, and the last is a draw of each value given those before it.
  for (let settled = 0, round = 1; ; round++) {
    const current = drawn;
    const fields = observed.reduce(
      (data, { name, axes }, k) => withValues(data, slots[k], axes, current[name].values),
      source.fields,
    );
    const model = await source.declare(fields);
    const lost = observed.find(({ name }) => !observes(model, name, current[name].values));
    if (lost) {
      throw new InputError(
        `'${lost.name}' shares its field of the data with another observed variable, or takes its length from one. Give each its own field.`,
      );
    }
    drawn = draw(model);
    const values = inOrder(current);
    const alike = sharedStart(values, inOrder(drawn));
    if (alike === values.length) {
      if (round > 1)
        tell('note', 'The likelihood reads earlier observations, so each was drawn given those before it.');
      for (const name of movedPriors(source.model, model, truth, backend)) {
        tell(
          'warning',
          `The prior of '${name}' is computed from the observations, so it is another for the simulated data. Give it fixed numbers to test a sampler's calibration.`,
        );
      }
      const kept = ofKind(model.variables, 'sampled', 'derived');
      return { fields, parameters: Object.fromEntries(kept.map(({ name }) => [name, drawn[name]])) };
    }
    if (alike <= settled) {
      throw new InputError(
        "The model's likelihood is computed from the very observations that it explains, and not only from earlier ones, so no data can be drawn from it. " +
          'Put such figures, as a mean or an sd, in a field of their own.',
      );
    }
    settled = alike;
  }
}
