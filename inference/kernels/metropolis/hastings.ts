// Metropolis-Hastings with a proposal that the user writes as a distribution, in the variable's own units.
import type { Distribution, Support } from '../../../dsl/distributions/distribution.js';
import { describeSupport, inSupport } from '../../../dsl/distributions/support.js';
import { ModelError } from '../../../dsl/errors.js';
import { type Expr, select } from '../../../dsl/expression.js';
import {
  type Axis,
  commonAxes,
  coversAxes,
  describeAxes,
  unionAxes,
  withoutAxes,
} from '../../../dsl/graph/axis.js';
import { checkOwnInputs } from '../../../dsl/model/checks.js';
import { independentAxes, sumOnto } from '../../../dsl/model/dependence.js';
import { drawer, type Environment, reader } from '../../../dsl/model/draw.js';
import type { Model } from '../../../dsl/model/model.js';
import { mapParameters, replaced } from '../../../dsl/model/simulate.js';
import type { VariableOf } from '../../../dsl/model/variable.js';
import { createRandom } from '../../../dsl/random/random.js';
import { type Block, blockOf } from '../../conditional/block.js';
import { colour, type Colouring } from '../../conditional/elementwise.js';
import type { Kernel, Runtime } from '../kernel.js';
import { judgeElements, judgeGroups, STATISTICS } from './judge.js';

/** From the model's variables, by name and at their current values, to the distribution of the next proposal. */
export type Proposal = (variables: Readonly<Record<string, Expr>>) => Distribution;

export interface Hastings {
  readonly name: string;
  readonly axes: readonly Axis[];
  readonly proposal: Distribution;
  /** Elements that are judged one by one, or a block whose independent groups are. */
  readonly target: Colouring | Block;
  /** For each of those: log q(current | proposed) − log q(proposed | current), or −∞ outside the support. */
  readonly correction: Expr;
}

/** Densities can be compared only if they are with respect to the same measure. */
function measureOf(support: Support): string {
  if (support.kind === 'real' || support.kind === 'ordered') return 'length';
  if (support.kind === 'simplex') return `simplex ${support.over.name}`;
  return support.kind === 'hurdle' ? 'hurdle' : 'counting';
}

function written(
  model: Model,
  { name, axes, distribution }: VariableOf<'sampled'>,
  write: Proposal,
): Distribution {
  const proposal = write(new Proxy({}, { get: (_, key) => model.variable(String(key)).value }));
  const subject = `The proposal for '${name}'`;
  if (typeof proposal?.logDensityInside !== 'function')
    throw new ModelError(`${subject} must return a distribution, as in (v) => Normal(v.${name}, 0.1).`);
  checkOwnInputs(`proposal for ${name}`, Object.values(proposal.parameters), model.variables);
  const [extra] = withoutAxes(unionAxes(axes, proposal.axes), axes);
  if (extra) {
    throw new ModelError(
      `${subject} varies along '${extra.name}', but '${name}' is on ${describeAxes(axes)}. Sum or index its parameters along that axis.`,
    );
  }
  if (measureOf(proposal.support) !== measureOf(distribution.support)) {
    throw new ModelError(
      `${subject} is ${proposal.name}, which gives ${describeSupport(proposal.support)}, but '${name}' is ${describeSupport(distribution.support)}. Choose a distribution of that kind.`,
    );
  }
  return proposal;
}

function checkDraws(
  { name, axes }: VariableOf<'sampled'>,
  proposal: Distribution,
  starts: readonly Environment[],
): void {
  const source = drawer(proposal, axes);
  try {
    for (const start of starts) {
      source.draw(start, createRandom(0), start[name].slice());
      const fault = source.fault();
      if (fault) throw new ModelError(`The proposal for '${name}' fails at the start: ${fault}`);
    }
  } finally {
    source.dispose();
  }
}

/** `units` is the finest that may be accepted apart. Where the proposal ties elements together, they are coarser. */
export function hastings(
  model: Model,
  variable: VariableOf<'sampled'>,
  write: Proposal,
  units: 'elements' | 'groups' | 'whole',
  starts: readonly Environment[],
): Hastings {
  const { name, axes, value, distribution } = variable;
  const proposal = written(model, variable, write);
  checkDraws(variable, proposal, starts);
  // A simplex is proposed by a simplex, and in float32 a test of its sum would reject good values.
  const trusted = distribution.support.kind === 'simplex';
  const block = blockOf(model, [name], { transform: false, trusted });
  const [{ free }] = block.members;
  const reverse = mapParameters(proposal, (each) => replaced(each, new Map([[value.node, free.node]])));

  const untied = withoutAxes(
    independentAxes(Object.values(proposal.parameters), [variable]),
    proposal.eventAxes,
  );
  const singly = units === 'elements' && untied.length === axes.length;
  const kept = singly ? axes : units === 'whole' ? [] : commonAxes(block.independent, untied);
  const inside = inSupport(distribution.support, free);
  // A support that ties units together, such as an order, is left to the conditional, which sees one move at a time.
  const outside = sumOnto(!trusted && coversAxes(inside.axes, kept) ? [inside.not()] : [], kept);
  const back = trusted ? reverse.logDensityInside(value) : reverse.logDensity(value);
  const ratio = sumOnto([back.sub(proposal.logDensityInside(free))], kept);
  return {
    name,
    axes,
    proposal,
    target: singly ? colour(block) : { ...block, independent: kept },
    correction: select(outside.gt(0), -Infinity, ratio).broadcast(kept),
  };
}

export function hastingsKernel(
  { name, axes, proposal, target, correction }: Hastings,
  runtime: Runtime,
): Kernel<{ readonly position: Float64Array }> {
  const judge = 'colours' in target ? judgeElements(target, runtime) : judgeGroups(target, runtime, true);
  const { proposal: drawn, corrections, unitOf } = judge;
  const source = drawer(proposal, axes, runtime.backend);
  const ratio = reader({ correction }, runtime.backend);
  const both = { ...runtime.values, [`#free ${name}`]: drawn };
  return {
    statistics: STATISTICS,
    init: () => ({ position: new Float64Array(drawn.length) }),
    step({ position }, { random }, report) {
      judge.refresh(position);
      source.draw(runtime.values, random, drawn);
      ratio.run(both);
      corrections.set(ratio.output('correction'));
      for (let i = 0; i < drawn.length; i++) if (Number.isNaN(drawn[i])) corrections[unitOf[i]] = NaN;
      judge.decide(position, random, report);
    },
    evaluations: judge.evaluations,
    dispose: () => [judge, source, ratio].forEach((each) => each.dispose()),
  };
}
