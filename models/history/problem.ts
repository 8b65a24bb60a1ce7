// What a climate history is inferred from. Time is in ka, and climate on whatever scale the walk's settings assume.
import type { Changes, Distribution } from '../../dsl/index.js';

export const YEARS_PER_KA = 1000;

/** What one proxy says of the climate at one layer: a likelihood, as a mixture of normals with diagonal precisions. */
export interface LayerMixture {
  /** An index of `layers`, from 0. */
  readonly layer: number;
  /** One for each component. They are divided by their sum. */
  readonly weights: ArrayLike<number>;
  /** By component, then by variable. */
  readonly means: readonly ArrayLike<number>[];
  /** Likewise. A variable of which the mixture says nothing has precision 0 in every component. */
  readonly precisions: readonly ArrayLike<number>[];
}

/** Fixed, at one value or at one for each variable; or learnt for each variable under this prior. */
export type WalkSetting = number | readonly number[] | Distribution;

/** Over Δ ka the climate takes a normal step of variance v. */
export type Walk =
  /** v is inverse Gaussian with mean ηΔ and shape ηφΔ² (Parnell et al., equation 9). */
  | { readonly kind: 'nig'; readonly eta: WalkSetting; readonly phi: WalkSetting }
  /** v is `variance` × Δ if Brownian, and `variance` × Δ² if smooth (Holmström et al., equation 13). */
  | { readonly kind: 'brownian' | 'smooth'; readonly variance: WalkSetting };

export interface HistoryProblem {
  /** Their names, youngest first. */
  readonly layers: readonly string[];
  readonly variables: readonly string[];
  /** A layer may have any number. They multiply. */
  readonly mixtures: readonly LayerMixture[];
  /** Each gives every layer an age in ka, which never falls from one layer to the next. Fixed ages are one chronology. */
  readonly chronologies: readonly ArrayLike<number>[];
  readonly walk: Walk;
  /** A normal prior for the first layer, with one value for each variable. By default it is flat. */
  readonly start?: { readonly mean: readonly number[]; readonly variance: readonly number[] };
  /** A variant's changes to the walk's settings and to `stepVariance`. */
  readonly changes?: Changes;
}

export const isLearnt = (setting: WalkSetting): setting is Distribution =>
  typeof setting === 'object' && setting !== null && 'support' in setting;

/** A walk's settings by the names that they have in the model. */
export const settingsOf = (walk: Walk): [name: string, setting: WalkSetting][] =>
  walk.kind === 'nig'
    ? [
        ['eta', walk.eta],
        ['phi', walk.phi],
      ]
    : [['variance', walk.variance]];

export const learntSettings = (walk: Walk): string[] =>
  settingsOf(walk).flatMap(([name, setting]) => (isLearnt(setting) ? [name] : []));
