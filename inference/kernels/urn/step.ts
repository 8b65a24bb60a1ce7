import { defaultBackend } from '../../../dsl/backends/index.js';
import { OneOf } from '../../../dsl/distributions/families/one-of.js';
import { ModelError } from '../../../dsl/errors.js';
import { type Expr, select } from '../../../dsl/expression.js';
import { sizeOf } from '../../../dsl/graph/axis.js';
import { sumOnto } from '../../../dsl/model/dependence.js';
import { type Environment, reader } from '../../../dsl/model/draw.js';
import { createModel, type Model } from '../../../dsl/model/model.js';
import { termsOf } from '../../../dsl/model/terms.js';
import { createRandom } from '../../../dsl/random/random.js';
import { blockOf } from '../../conditional/block.js';
import { readArguments, type Step, type StepOptions } from '../../plan/step.js';
import { continuousBlock } from '../metropolis/block-walk.js';
import { atomsIn, bulkOf, byUrn, coordinatesOf, copyOf, holdersOf } from './holders.js';
import { type LabelsSpec, unusedAtoms } from './labels.js';
import { layoutOf } from './layout.js';
import type { SplitSpec } from './split.js';

/** Redrawing the unused atoms must change nothing but their own prior. It is tried as labelled, and with one atom in use. */
function checkUnused(model: Model, spec: LabelsSpec, used: Expr, start: Environment): void {
  const names = spec.holders.map(({ name }) => name);
  const terms = termsOf(model.variables);
  const counted = ({ variable, logDensity }: (typeof terms)[number]): Expr =>
    names.includes(variable.name) ? select(used, logDensity, 0) : logDensity;
  const density = reader(Object.fromEntries(terms.map((term, t) => [t, sumOnto([counted(term)], [])])));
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
      checkUnused(model, spec, layout.used, start);
      return [{ kernel: 'urn', variables, spec, repeat: options.repeat }];
    },
  };
}

/** Splits atoms of a Pólya urn and merges them. The first name is that of its labels, and the others hold its atoms. */
export function urnSplits(...given: [...string[], StepOptions] | string[]): Step {
  const { variables, options } = readArguments<StepOptions>('urnSplits', given, []);
  return {
    kernel: 'urnSplits',
    variables,
    reason: options.reason,
    auxiliary: true,
    prepare(model, [start]) {
      const layout = layoutOf('urnSplits', model, variables);
      continuousBlock('urnSplits', model, variables.slice(1));
      const block = byUrn(blockOf(model, variables, { trusted: true }), layout);
      const before = block.members.slice(
        0,
        block.members.findIndex(({ name }) => name === variables[0]),
      );
      const spec: SplitSpec = {
        ...bulkOf('urnSplits', block, layout, start),
        urns: layout.urns,
        block,
        offset: before.reduce((size, { free }) => size + sizeOf(free.axes), 0),
        coordinates: coordinatesOf(atomsIn(block, layout)),
      };
      return [{ kernel: 'urn-splits', variables, spec, repeat: options.repeat }];
    },
  };
}
