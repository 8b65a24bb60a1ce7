// The graphs for updating a variable element by element along a Gaussian chain that is integrated out.
import { constantValues } from '../../../dsl/distributions/constants.js';
import type { Distribution } from '../../../dsl/distributions/distribution.js';
import { constant, Expr, expr, input, select } from '../../../dsl/expression.js';
import { type Axis, freshAxis, sizeOf, withoutAxes } from '../../../dsl/graph/axis.js';
import { apply } from '../../../dsl/graph/node.js';
import { dependsOn, finiteValues } from '../../../dsl/model/dependence.js';
import type { Model } from '../../../dsl/model/model.js';
import { replaced } from '../../../dsl/model/simulate.js';
import { sumOf } from '../../../dsl/model/terms.js';
import type { VariableOf } from '../../../dsl/model/variable.js';
import { movingParts, termsTouching } from '../../conditional/touched.js';
import { type Chain, simplified } from '../../markov/integrate.js';
import type { Potentials } from '../../markov/normal.js';
import { atOrigin, potentialsOf } from '../../markov/structure.js';
import { type Footprints, footprintsOf, ownersOf } from './footprints.js';

/** The input that holds the current values of a continuous variable, and then the proposed ones. */
export const CANDIDATES = '#candidates';

/** Plain data. A candidate is one of a finite variable's values, or the current or the proposed value. */
export interface Sweep {
  readonly name: string;
  readonly axes: readonly Axis[];
  readonly positions: number;
  readonly groups: number;
  readonly footprints: Footprints;
  /** From the terms that do not hold the variable. By position and group. */
  readonly rest: Potentials;
  /** From each colour's elements. By position, group and candidate. */
  readonly colours: readonly Potentials[];
  /** Each element's log likelihood where the chain is 0, and its log prior. By element and candidate. */
  readonly level: Expr;
  readonly logPrior: Expr;
  /** For a finite variable. */
  readonly choices?: readonly number[];
  /** For a continuous one: the prior, if it can propose; and whether multiplying keeps a value in its support. */
  readonly prior?: Distribution;
  readonly positive: boolean;
  /** Passes along the chain in one step. Those of a finite variable share their tables. */
  readonly passes?: number;
}

const MOST_CHOICES = 64;

/** Undefined unless each element has terms of its own, which hold at most two neighbours of the chain. */
export function sweepOf(model: Model, variable: VariableOf<'sampled'>, chain: Chain): Sweep | undefined {
  const { name, axes, value, distribution } = variable;
  const { support } = distribution;
  const choices = finiteValues(variable);
  const positive =
    support.kind === 'real' &&
    support.upper === undefined &&
    constantValues(expr(support.lower ?? NaN))?.every((bound) => bound === 0) === true;
  const prior = !choices && distribution.hasGenerator ? distribution : undefined;
  const movable = choices ? choices.length <= MOST_CHOICES : support.kind === 'real' && (positive || prior);
  if (!movable || distribution.eventAxes.length > 0 || chain.holders.includes(variable)) return undefined;

  const [{ over }, x] = [chain, chain.variable.value];
  const touched = termsTouching(model, [chain.variable, variable], [chain.variable.name, name]);
  const likelihoods = touched.filter((term) => term.variable !== variable).map((term) => term.logDensity);
  const parts = simplified(movingParts(likelihoods, [x, value]));
  const held = parts.filter((part) => dependsOn(part, [variable]));
  const owners = ownersOf(held, value);
  const groups = withoutAxes(x.axes, [over]);
  const footprints = owners && footprintsOf(held, owners, sizeOf(axes), { chain: x, over, groups });
  if (!footprints) return undefined;

  const candidate = freshAxis('candidate', choices?.length ?? 2);
  const candidates = choices
    ? constant([candidate], choices).broadcast([candidate, ...axes])
    : input(CANDIDATES, [candidate, ...axes]);
  const forEachCandidate = (term: Expr, on: readonly Axis[]): Expr =>
    replaced(term, new Map([[value.node, candidates.node]])).broadcast([...on, candidate]);
  const where = (wanted: (owner: number) => boolean): Expr[] =>
    held.flatMap((term, t) => {
      const mask = owners[t].map((owner) => Number(wanted(owner)));
      if (!mask.includes(1)) return [];
      return mask.includes(0) ? select(constant(term.axes, mask), term, 0) : term;
    });
  const laidOut = (terms: readonly Expr[], place: (potential: Expr) => Expr): Potentials => {
    const { linear, own, link } = potentialsOf(terms, x, over);
    return { linear: place(linear), own: place(own), link: place(link) };
  };

  const element = freshAxis('element', sizeOf(axes));
  const levels = held.map((term, t) => {
    const owner = constant(term.axes, owners[t]);
    const [kept, index] = [select(owner.ge(0), atOrigin(term, x), 0), owner.maximum(0)];
    return new Expr(apply({ op: 'scatter', axis: element, over: term.axes }, kept.node, index.node));
  });
  const colours = footprints.colour.reduce((most, colour) => Math.max(most, colour + 1), 0);
  const cells = [over, ...groups];
  return {
    name,
    axes,
    positions: over.size,
    groups: sizeOf(groups),
    footprints,
    rest: laidOut([...parts.filter((part) => !held.includes(part)), ...where((owner) => owner < 0)], (each) =>
      each.broadcast(cells),
    ),
    colours: Array.from({ length: colours }, (_, c) =>
      laidOut(
        where((owner) => footprints.colour[owner] === c),
        (each) => forEachCandidate(each, cells),
      ),
    ),
    level: forEachCandidate(sumOf(levels), [element]),
    logPrior: forEachCandidate(
      choices ? distribution.logDensity(value) : distribution.logDensityInside(value),
      axes,
    ),
    choices,
    prior,
    positive,
  };
}
