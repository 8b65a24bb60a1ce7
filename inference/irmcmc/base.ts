// The posterior with one case's value unknown: the importance distribution, and also an exact refit.
import { Expr, expr } from '../../dsl/expression.js';
import { hasAxis } from '../../dsl/graph/axis.js';
import type { Node } from '../../dsl/graph/node.js';
import { substitute } from '../../dsl/graph/rewrite.js';
import { inputsOf } from '../../dsl/graph/traverse.js';
import { createModel } from '../../dsl/model/model.js';
import { ofKind } from '../../dsl/model/variable.js';
import type { Samples } from '../chains/samples.js';
import { metropolis } from '../kernels/metropolis/step.js';
import type { Plan, Step } from '../plan/step.js';
import { sample, type SampleOptions } from '../sample.js';
import { type Cases, leavingOut } from './cases.js';
import { type CaseTerm, INDEX, sliceName } from './term.js';

const UPDATES = 5;

/** Moves the left-out value by its own case's term. In the whole model, each update would evaluate every case. */
function valueStep({ model, over, leftOut }: Cases, { logDensity }: CaseTerm, index: number): Step {
  const unknowns = ofKind(model.variables, 'sampled');
  const meanings = new Map<string, Expr>([[INDEX, expr(index)]]);
  for (const { name, axes, value } of unknowns) {
    if (hasAxis(axes, over)) meanings.set(sliceName(name), value.at(over, index));
  }
  const replacements = inputsOf([logDensity.node])
    .filter(({ name }) => meanings.has(name))
    .map((node): [Node, Node] => [node, meanings.get(node.name)!.node]);
  const value = new Expr(substitute([logDensity.node], new Map(replacements))[0]);
  const alone = createModel(
    [leftOut, ...unknowns, { kind: 'factor', name: INDEX, axes: [], value }],
    model.axes,
  );
  const step = metropolis(leftOut.name, { repeat: UPDATES, reason: 'the left-out value' });
  return { ...step, prepare: (_, starts) => step.prepare(alone, starts) };
}

export function sampleWithout(
  cases: Cases,
  term: CaseTerm,
  index: number,
  options: SampleOptions & { plan: Plan },
): Promise<Samples> {
  const model = createModel(leavingOut(cases, expr(index)), cases.model.axes);
  const step = valueStep(cases, term, index);
  const { plan, anneal } = options;
  return sample(model, {
    ...options,
    plan: [...plan, step],
    anneal: anneal?.plan ? { ...anneal, plan: [...anneal.plan, step] } : anneal,
    warn: false,
  });
}
