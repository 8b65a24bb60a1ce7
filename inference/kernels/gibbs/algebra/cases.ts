// A series for each outcome of conditions that do not depend on the variable, as `select` and `stack` make.
import type { Node } from '../../../../dsl/graph/node.js';
import type { Series } from './series.js';

export type Cases =
  { readonly series: Series } | { readonly condition: Node; readonly yes: Cases; readonly no: Cases };

const MOST_CASES = 256;

const count = (cases: Cases): number => ('series' in cases ? 1 : count(cases.yes) + count(cases.no));

/** Applies a function in every outcome that can occur: a condition that two operands share is tested once. */
export function inEachCase(
  operands: readonly Cases[],
  compute: (...series: Series[]) => Series | undefined,
  decided: ReadonlyMap<Node, boolean> = new Map(),
): Cases | undefined {
  const settled = operands.map(function follow(each): Cases {
    if ('series' in each || !decided.has(each.condition)) return each;
    return follow(decided.get(each.condition) ? each.yes : each.no);
  });
  const open = settled.find((each) => 'condition' in each);
  if (!open) {
    const series = compute(...settled.flatMap((each) => ('series' in each ? [each.series] : [])));
    return series && { series };
  }
  const branch = (outcome: boolean): Cases | undefined =>
    inEachCase(settled, compute, new Map(decided).set(open.condition, outcome));
  const yes = branch(true);
  const no = yes && branch(false);
  return no && count(yes) + count(no) <= MOST_CASES ? { condition: open.condition, yes, no } : undefined;
}

export const conditionsOf = (cases: Cases): Node[] =>
  'series' in cases ? [] : [cases.condition, ...conditionsOf(cases.yes), ...conditionsOf(cases.no)];

export const withConditions = (cases: Cases, change: (condition: Node) => Node): Cases =>
  'series' in cases
    ? cases
    : {
        condition: change(cases.condition),
        yes: withConditions(cases.yes, change),
        no: withConditions(cases.no, change),
      };
