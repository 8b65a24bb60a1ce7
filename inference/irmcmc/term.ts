// One case's part of the joint density, as a function of its value, its own unknowns and all other unknowns.
import { ModelError } from '../../dsl/errors.js';
import { Expr, input } from '../../dsl/expression.js';
import { type Axis, hasAxis, sizeOf, withoutAxes } from '../../dsl/graph/axis.js';
import { axesActedOn, type Node } from '../../dsl/graph/node.js';
import { atOneElement, substitute } from '../../dsl/graph/rewrite.js';
import { dependants } from '../../dsl/graph/traverse.js';
import { independentAxes, sumOnto } from '../../dsl/model/dependence.js';
import { sumOf, termsOf } from '../../dsl/model/terms.js';
import { ofKind, type VariableOf } from '../../dsl/model/variable.js';
import { movingParts } from '../conditional/touched.js';
import { type Cases, withoutCase, withValues } from './cases.js';

/** The input that says which case is meant. */
export const INDEX = '#case';

/** The input for one case's elements of an unknown that is on the axis of the cases. */
export const sliceName = (name: string): string => `${name}#case`;

/** Beyond this many numbers per case, a few points of importance sampling integrate too badly. */
const MOST_INTEGRATED = 4;

export interface CaseTerm {
  /** Up to what depends on neither the case's value nor its free unknowns. */
  readonly logDensity: Expr;
  /** Of the left-out value. */
  readonly logPrior: Expr;
  /** The priors that are set from the values, as they are without this case. */
  readonly logOthers: Expr;
  /** The inputs that are integrated out and that inner chains move: the value, then the case's own unknowns. */
  readonly free: readonly Expr[];
  /** The case's own unknowns that are not among them, and so stay as they were drawn. */
  readonly held: readonly string[];
}

function ownUnknowns({ model, over }: Cases, terms: readonly Expr[]): VariableOf<'sampled'>[] {
  return ofKind(model.variables, 'sampled').filter(
    (each) =>
      hasAxis(each.axes, over) && hasAxis(independentAxes(movingParts(terms, [each.value]), [each]), over),
  );
}

function integrable(own: readonly VariableOf<'sampled'>[], over: Axis): VariableOf<'sampled'>[] {
  let room = MOST_INTEGRATED;
  return own.filter(({ axes, distribution }) => {
    const size = sizeOf(axes) / over.size;
    if (distribution.support.kind !== 'real' || size > room) return false;
    room -= size;
    return true;
  });
}

/** A case's term may not read other cases' values, and a term of no case may only sum up known values. */
function checkSeparate({ over, data }: Cases, parts: readonly Expr[], values: Expr): void {
  for (const part of parts) {
    const unknown = dependants([part.node], (node) => node.op === 'input' && node !== values.node);
    for (const node of dependants([part.node], (each) => each === values.node)) {
      if (!hasAxis(axesActedOn(node), over)) continue;
      if (!hasAxis(part.axes, over) && node.op === 'reduce' && !unknown.has(node)) continue;
      throw new ModelError(
        `The model mixes the values of '${data.name}' along '${over.name}', so a case has no term of its own. ` +
          'Centre or scale them before they become data, or refit the model for each case.',
      );
    }
  }
}

export function caseTerm(cases: Cases): CaseTerm {
  const { model, over, data, leftOut } = cases;
  const [values, index] = [input('#values', data.axes), input(INDEX, [])];
  const terms = termsOf(withValues(cases, values)).map(({ logDensity }) => logDensity);
  const own = ownUnknowns(cases, terms);
  const integrated = integrable(own, over);

  const reading = movingParts(terms, [values]);
  checkSeparate(cases, reading, values);
  if (!reading.some(({ axes }) => hasAxis(axes, over))) {
    throw new ModelError(`No case's density depends on '${data.name}'. Name the data that the model reads.`);
  }
  const moving = [values, ...integrated.map(({ value }) => value)];
  const parts = movingParts(terms, moving);
  const ofCases = parts.filter(({ axes }) => hasAxis(axes, over));
  const ofNone = sumOf(parts.filter((part) => !ofCases.includes(part)).map((part) => part.sum()));

  const slices = new Map<Node, Expr>([[values.node, leftOut.value]]);
  for (const { name, axes, value } of ofKind(model.variables, 'sampled')) {
    if (hasAxis(axes, over)) slices.set(value.node, input(sliceName(name), withoutAxes(axes, [over])));
  }
  const [logDensity] = atOneElement(
    [sumOnto(ofCases, [over]).node],
    [over],
    (whole) => (slices.get(whole) ?? new Expr(whole).at(over, index)).node,
  );
  const known = substitute([ofNone.node], new Map([[values.node, data.value.node]]));
  return {
    logDensity: new Expr(logDensity),
    logPrior: leftOut.distribution.logDensity(leftOut.value).sum(),
    logOthers: new Expr(withoutCase(cases, known, index)[0]),
    free: moving.map(({ node }) => slices.get(node)!),
    held: own.filter((each) => !integrated.includes(each)).map(({ name }) => name),
  };
}
