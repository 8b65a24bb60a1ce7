// Variables that a plan takes from outside the model, as `cut` does.
import { inputsOf } from '../../dsl/graph/traverse.js';
import type { Term } from '../../dsl/model/terms.js';
import type { Plan } from './step.js';

export const imposedBy = (plan: Plan): string[] =>
  plan.flatMap(({ impose, variables }) => (impose ? variables : []));

/** The terms, less those that hold imposed variables and no others, which say nothing about the rest. */
export const withoutImposed = (terms: readonly Term[], imposed: readonly string[]): Term[] =>
  terms.filter(({ logDensity }) => {
    const held = inputsOf([logDensity.node]);
    return held.length === 0 || held.some(({ name }) => !imposed.includes(name));
  });

/** Imposed values come first in an iteration, so that every other step sees them before a draw is kept. */
export const imposedFirst = (plan: Plan): Plan => [
  ...plan.filter(({ impose }) => impose),
  ...plan.filter(({ impose }) => !impose),
];
