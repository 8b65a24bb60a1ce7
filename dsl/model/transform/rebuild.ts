// Makes a model's graph again with changes. Each part is settled when it is first needed, so the result is in order
// of dependence whatever the changes use, and a part that nothing touches stays the same object.
import type { Distribution } from '../../distributions/distribution.js';
import { Flat } from '../../distributions/families/flat.js';
import { checkNames } from '../../distributions/parameters.js';
import { ModelError } from '../../errors.js';
import { Expr, input } from '../../expression.js';
import { unionAxes } from '../../graph/axis.js';
import { constantNode, type Node } from '../../graph/node.js';
import { rewrite, withInputs } from '../../graph/rewrite.js';
import { checkCovers, checkInSupport, checkOwnInputs } from '../checks.js';
import {
  defineValue,
  type Definition,
  labelled,
  narrowed,
  needsGuard,
  type ValueDefinition,
} from '../definition.js';
import { createModel, type Model } from '../model.js';
import { mapParameters } from '../simulate.js';
import { partsOf, type Variable, type VariableOf } from '../variable.js';
import { type Changes, checkChanges, type NewUnknown } from './changes.js';
import { knownArray, newDistribution, newValue, type Scope } from './replacements.js';

type Added = NewUnknown & { readonly kind: 'added'; readonly name: string };
type Part = Variable | ValueDefinition | Added;

const changeOf = <Change>(
  byName: Readonly<Record<string, Change>> | undefined,
  name: string,
): Change | undefined => (byName && Object.hasOwn(byName, name) ? byName[name] : undefined);

export function rebuild(model: Model, changes: Changes): Model {
  checkChanges(model, changes);
  const added = Object.entries(changes.add ?? {}).map(([name, unknown]): Added => {
    if ('logDensityInside' in Object(unknown))
      throw new ModelError(`add: write ${name}: { prior: …, on: […] }.`);
    checkNames(`The new unknown '${name}'`, unknown, ['prior', 'on'], ['prior']);
    return { ...unknown, kind: 'added', name };
  });
  const values = model.definitions.filter((each) => each.kind === 'value');
  const owners = new Map<Node, Part>([...model.variables, ...values].map((part) => [part.value.node, part]));
  const once = values.filter(({ name }) => values.filter((each) => each.name === name).length === 1);
  const [variables, definitions]: [Variable[], Definition[]] = [[], []];
  const [settled, carried, underWay] = [new Map<Part, Expr>(), new Map<Node, Node>(), new Set<Part>()];

  /** An expression of the old model, in the new one. */
  function carry(value: Expr): Expr {
    const visit = (node: Node, inputs: Node[]): Node => {
      if (!carried.has(node))
        carried.set(node, owners.has(node) ? settle(owners.get(node)!).node : withInputs(node, inputs));
      return carried.get(node)!;
    };
    const [node] = rewrite([value.node], visit, (each) => carried.has(each) || owners.has(each));
    return node === value.node ? value : new Expr(node);
  }

  const carryDistribution = (old: Distribution): Distribution =>
    Object.values(old.parameters).every((each) => carry(each) === each) ? old : mapParameters(old, carry);

  const carryNames = ({ names }: Definition): Definition['names'] =>
    Object.fromEntries(Object.entries(names).map(([key, value]) => [key, carry(value)]));

  /** Old expressions by name come first, and then whatever is not waiting for this change. */
  function scopeOf(local: Definition['names'] = {}, narrow?: Definition['narrow']): Scope {
    const found = new Map(Object.entries(local).map(([name, value]) => [name, () => carry(value)]));
    for (const part of [...added, ...model.variables, ...once]) {
      if (found.has(part.name) || part.kind === 'factor' || underWay.has(part)) continue;
      found.set(part.name, () => narrowed(settle(part), narrow));
    }
    return { values: found, axis: (name) => (name === narrow?.of.name ? narrow.to : model.axis(name)) };
  }

  function addedVariable({ name, prior, on }: Added): Variable {
    const distribution = carryDistribution(newDistribution(name, prior, scopeOf()));
    const axes = on === undefined ? distribution.axes : [on].flat().map(model.axis);
    checkCovers(name, axes, distribution);
    return { kind: 'sampled', name, axes, value: input(name, axes), distribution };
  }

  function unknown(old: VariableOf<'sampled'>): Variable {
    const { name, axes } = old;
    const [fixed, seen, prior, formula] = [
      changeOf(changes.fix, name),
      changeOf(changes.condition, name),
      changeOf(changes.prior, name),
      changeOf(changes.replace, name),
    ];
    if (formula !== undefined) {
      return {
        kind: 'derived',
        name,
        axes,
        value: labelled(name, carry(newValue(name, formula, axes, scopeOf())).node),
      };
    }
    let distribution = carryDistribution(old.distribution);
    if (prior) {
      distribution = carryDistribution(newDistribution(name, prior, scopeOf(), distribution));
      checkCovers(name, axes, distribution);
    }
    const given = fixed ?? seen;
    if (given === undefined) return distribution === old.distribution ? old : { ...old, distribution };
    const array = knownArray(name, given, axes);
    const known = { name, axes, values: array, value: labelled(name, constantNode(axes, array)) };
    // A list of values is only a grid, and goes with the prior.
    const isFree = fixed !== undefined && distribution.support.kind === 'finite';
    checkInSupport(name, known.value, isFree ? Flat() : distribution);
    return fixed === undefined ? { kind: 'observed', ...known, distribution } : { kind: 'data', ...known };
  }

  function observed(old: VariableOf<'observed'>): Variable {
    const use = model.definitions.find((each) => each.kind === 'likelihood' && each.observed === old.name);
    if (use) definitions.push({ ...use, names: carryNames(use) });
    const name = use?.name ?? old.name;
    const change = changeOf(changes.likelihood, name);
    let distribution = carryDistribution(old.distribution);
    if (change) {
      distribution = carryDistribution(
        newDistribution(name, change, scopeOf(use?.names, use?.narrow), distribution),
      );
      checkCovers(old.name, old.axes, distribution);
    }
    if (distribution === old.distribution) return old;
    checkInSupport(old.name, old.value, distribution);
    return { ...old, distribution };
  }

  /** In a formula, the value's own name stands for what it was. */
  function bodyOf(name: string, old: Expr, names: Definition['names'] = {}): Expr {
    const formula = changeOf(changes.replace, name);
    return carry(
      formula === undefined ? old : newValue(name, formula, old.axes, scopeOf({ ...names, [name]: old })),
    );
  }

  function computed(old: VariableOf<'derived' | 'factor'>): Variable {
    const before = new Expr(old.value.node.inputs[0]);
    const body = bodyOf(old.name, before);
    return body === before ? old : { ...old, value: labelled(old.name, body.node) };
  }

  function defined(old: ValueDefinition): ValueDefinition {
    const [body, names] = [bodyOf(old.name, old.body, old.names), carryNames(old)];
    const isSame = body === old.body && needsGuard(old, body, variables) === old.guarded;
    return isSame ? { ...old, names } : defineValue({ ...old, names }, body, variables);
  }

  function remade(part: Part): Variable | ValueDefinition {
    if (part.kind === 'data') return part;
    if (part.kind === 'added') return addedVariable(part);
    if (part.kind === 'sampled') return unknown(part);
    if (part.kind === 'observed') return observed(part);
    return part.kind === 'value' ? defined(part) : computed(part);
  }

  function settle(part: Part): Expr {
    if (settled.has(part)) return settled.get(part)!;
    if (underWay.has(part)) {
      const ring = [...[...underWay].slice([...underWay].indexOf(part)), part].map(({ name }) => name);
      throw new ModelError(`The changes make a circle: ${ring.join(' needs ')}. Use only what comes before.`);
    }
    underWay.add(part);
    const result = remade(part);
    underWay.delete(part);
    if (result.kind === 'value') definitions.push(result);
    else {
      if (result !== part) checkOwnInputs(result.name, partsOf(result), variables);
      variables.push(result);
    }
    settled.set(part, result.value);
    return result.value;
  }

  [...model.variables, ...values, ...added].forEach(settle);
  return createModel(variables, unionAxes(model.axes, ...variables.map(({ axes }) => axes)), definitions);
}
