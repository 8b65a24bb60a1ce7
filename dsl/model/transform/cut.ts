// A cut (Plummer 2015): some data may not inform the unknowns that the rest of the model learns.
import { checkNames } from '../../distributions/parameters.js';
import { ModelError } from '../../errors.js';
import { hasAxis } from '../../graph/axis.js';
import type { Node } from '../../graph/node.js';
import { topologicalOrder } from '../../graph/traverse.js';
import { createModel, type Model, named } from '../model.js';
import { ofKind, partsOf, type Variable } from '../variable.js';

export interface FeedbackOptions {
  /** The observed variables and factors whose feedback is cut. */
  readonly from: readonly string[];
  /** Unknowns to shield beside those on which other data rest, such as one that is to keep its prior. */
  readonly to?: readonly string[];
}

/** A cut has no joint density, so it is two models, to be fitted in turn. */
export interface Cut {
  /** The model without the cut data, and without the unknowns that only those data can inform. */
  readonly upstream: Model;
  /** All the unknowns, with only the cut data observed. */
  readonly downstream: Model;
  /** The unknowns of `upstream`, which `downstream` is to take from its draws. */
  readonly shared: readonly string[];
}

/** The variables' own nodes, and all that they rest on. A model lists a variable after those. */
function ancestry(variables: readonly Variable[], of: readonly Variable[]): Set<Node> {
  const found = new Set(of.map(({ value }) => value.node));
  for (const each of variables.toReversed()) {
    if (!found.has(each.value.node)) continue;
    for (const node of topologicalOrder(partsOf(each).map((part) => part.node))) found.add(node);
  }
  return found;
}

function asData(variable: Variable): Variable[] {
  if (variable.kind === 'factor') return [];
  if (variable.kind !== 'observed') return [variable];
  const { name, axes, value, values } = variable;
  return [{ kind: 'data', name, axes, value, values }];
}

function partOf({ axes, definitions }: Model, variables: readonly Variable[]): Model {
  const nodes = ancestry(variables, variables);
  const isObserved = (name: string): boolean =>
    ofKind(variables, 'observed').some((each) => each.name === name);
  return createModel(
    variables,
    axes.filter((axis) => [...nodes].some((node) => hasAxis(node.axes, axis))),
    definitions.filter((each) =>
      each.kind === 'value' ? nodes.has(each.value.node) : isObserved(each.observed),
    ),
  );
}

export function cutFeedback(model: Model, options: FeedbackOptions): Cut {
  checkNames('cutFeedback', options, ['from', 'to'], ['from']);
  const { from, to = [] } = options;
  if (!Array.isArray(model?.variables) || !Array.isArray(from) || !Array.isArray(to) || from.length === 0) {
    throw new ModelError(
      "cutFeedback takes a model and lists of names, as in cutFeedback(myModel(data), { from: ['y'] }).",
    );
  }
  const { variables } = model;
  const evidence: Variable[] = ofKind(variables, 'observed', 'factor');
  const severed = from.map((name) => named('observed variable or factor', evidence, name));
  const shielded = to.map((name) => named('unknown', ofKind(variables, 'sampled'), name));
  const trusted = evidence.filter((each) => !severed.includes(each));
  const [above, below] = [ancestry(variables, [...trusted, ...shielded]), ancestry(variables, severed)];

  // What no data rest on goes upstream, unless it needs something that does not.
  const dropped = new Set<Node>();
  const kept = variables.flatMap((each) => {
    const { node } = each.value;
    if (above.has(node)) return severed.includes(each) ? asData(each) : [each];
    const needs = topologicalOrder(partsOf(each).map((part) => part.node));
    if (!below.has(node) && !needs.some((other) => dropped.has(other))) return [each];
    dropped.add(node);
    return [];
  });
  return {
    upstream: partOf(model, kept),
    downstream: partOf(
      model,
      variables.flatMap((each) => (trusted.includes(each) ? asData(each) : [each])),
    ),
    shared: ofKind(kept, 'sampled').map(({ name }) => name),
  };
}
