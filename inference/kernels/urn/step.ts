import { defaultBackend } from '../../../dsl/backends/index.js';
import { OneOf } from '../../../dsl/distributions/families/one-of.js';
import { ModelError } from '../../../dsl/errors.js';
import { commonAxes } from '../../../dsl/graph/axis.js';
import { sumOnto } from '../../../dsl/model/dependence.js';
import { type Environment, reader } from '../../../dsl/model/draw.js';
import { createModel, type Model } from '../../../dsl/model/model.js';
import { termsOf } from '../../../dsl/model/terms.js';
import { createRandom } from '../../../dsl/random/random.js';
import { type Block, blockOf } from '../../conditional/block.js';
import { readArguments, type Step, type StepOptions } from '../../plan/step.js';
import { continuousBlock } from '../metropolis/block-walk.js';
import type { AtomsSpec } from './atoms.js';
import { type Holder, type LabelsSpec, unusedAtoms } from './labels.js';
import { type Layout, layoutOf } from './layout.js';

const copyOf = (values: Environment): Environment =>
  Object.fromEntries(Object.entries(values).map(([name, each]) => [name, each.slice()]));

/** Groups no smaller than an urn. */
const byUrn = (block: Block, { batch }: Layout): Block => ({
  ...block,
  independent: commonAxes(block.independent, batch),
});

function holdersOf(kernel: string, { holders, atomsOf }: Layout): Holder[] {
  return holders.map(({ name, axes, distribution }) => {
    if (distribution.hasGenerator) return { name, axes, distribution, atoms: atomsOf(axes) };
    throw new ModelError(
      `${kernel} draws atoms from the prior of '${name}', but ${distribution.name} has no generator. Give it a proper prior.`,
    );
  });
}

/** Redrawing the unused atoms must change nothing but their own prior. It is tried as labelled, and with one atom in use. */
function checkUnused(model: Model, spec: LabelsSpec, start: Environment): void {
  const names = spec.holders.map(({ name }) => name);
  const terms = termsOf(model.variables).filter(({ variable }) => !names.includes(variable.name));
  const density = reader(
    Object.fromEntries(terms.map(({ logDensity }, t) => [t, sumOnto([logDensity], [])])),
  );
  const unused = unusedAtoms(spec, defaultBackend);
  const totals = (values: Environment): number[] => (
    density.run(values),
    terms.map((_, t) => density.output(`${t}`)[0])
  );
  for (const labels of [start[spec.urns.labels], start[spec.urns.labels].map(() => 0)]) {
    const values = copyOf({ ...start, [spec.urns.labels]: labels });
    const before = totals(values);
    unused.redraw(values, createRandom(0, 'unused atoms'));
    const changed = totals(values).findIndex(
      (after, t) => Math.abs(after - before[t]) > 1e-9 * (1 + Math.abs(before[t])),
    );
    if (changed < 0) continue;
    throw new ModelError(
      `urn: '${terms[changed].variable.name}' depends on atoms of '${names.join("', '")}' that no label uses. Reach atoms only through '${spec.urns.labels}', and name every variable that holds them.`,
    );
  }
}

/** Moves the labels of a Pólya urn, by proposals from the urn itself. The other names hold its atoms. */
export function urn(...given: [...string[], StepOptions] | string[]): Step {
  const { variables, options } = readArguments<StepOptions>('urn', given, []);
  return {
    kernel: 'urn',
    variables,
    reason: options.reason,
    prepare(model, [start]) {
      const layout = layoutOf('urn', model, variables);
      const { urns, labels, batch } = layout;
      const flat = { ...labels, distribution: OneOf(Array.from({ length: urns.atoms }, (_, atom) => atom)) };
      const priorless = createModel(
        model.variables.map((each) => (each === labels ? flat : each)),
        model.axes,
      );
      const spec: LabelsSpec = {
        urns,
        likelihood: byUrn(blockOf(priorless, [labels.name], { trusted: true }), layout),
        concentration: labels.distribution.parameters.concentration.broadcast(batch),
        holders: holdersOf('urn', layout),
      };
      checkUnused(model, spec, start);
      return [{ kernel: 'urn', variables, spec, repeat: options.repeat }];
    },
  };
}

export interface UrnAtomsOptions extends StepOptions {
  /** In each urn: `one` atom in use, chosen at random (the default); `all` of them; or all of them the same way, a `shift`. */
  readonly move?: AtomsSpec['move'];
}

const MOVES = ['one', 'all', 'shift'];
const PRIOR_DRAWS = 41;

/** Half the interquartile range of each free coordinate under the prior. */
function spreadsOf(
  block: Block,
  holders: readonly Holder[],
  layout: Layout,
  start: Environment,
): Float64Array {
  const urns = { ...layout.urns, places: new Int32Array(0) };
  const [source, values, random] = [
    unusedAtoms({ urns, holders }, defaultBackend),
    copyOf(start),
    createRandom(0, 'spreads'),
  ];
  const release = reader(Object.fromEntries(block.members.map(({ name, released }) => [name, released])));
  const drawn = block.members.map((): number[][] => []);
  for (let draw = 0; draw < PRIOR_DRAWS; draw++) {
    source.redraw(values, random);
    release.run(values);
    block.members.forEach(({ name }, m) =>
      release.output(name).forEach((value, i) => (drawn[m][i] ??= []).push(value)),
    );
  }
  return Float64Array.from(drawn.flat(), (each) => {
    each.sort((a, b) => a - b);
    return (each[(3 * PRIOR_DRAWS) >> 2] - each[PRIOR_DRAWS >> 2]) / 2;
  });
}

/** Additive TMCMC on the distinct atoms of a Pólya urn. The first name is that of its labels, which stay as they are. */
export function urnAtoms(...given: [...string[], UrnAtomsOptions] | string[]): Step {
  const { variables: names, options } = readArguments<UrnAtomsOptions>('urnAtoms', given, ['move']);
  const { move = 'one', repeat, reason } = options;
  if (!MOVES.includes(move))
    throw new ModelError(`urnAtoms: 'move' is '${move}', but must be one of: ${MOVES.join(', ')}.`);
  const variables = names.slice(1);
  return {
    kernel: 'urnAtoms',
    variables,
    reason,
    auxiliary: true,
    prepare(model, [start]) {
      const layout = layoutOf('urnAtoms', model, names);
      const block = byUrn(continuousBlock('urnAtoms', model, variables), layout);
      const spec: AtomsSpec = {
        urns: layout.urns,
        block,
        atoms: Int32Array.from(block.members.flatMap(({ free }) => [...layout.atomsOf(free.axes)])),
        spreads: spreadsOf(block, holdersOf('urnAtoms', layout), layout, start),
        move,
      };
      return [{ kernel: 'urn-atoms', variables, spec, repeat }];
    },
  };
}
