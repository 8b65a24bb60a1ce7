// The two samplers of a history.
import { axis, type Model } from '../../dsl/index.js';
import { cut, gibbs, metropolis, type Plan } from '../../inference/index.js';
import { type HistoryProblem, learntSettings } from './problem.js';

export interface HistorySchedule {
  /** `collapsed` updates v and k with the climate integrated out (equation 11); `uncollapsed`, given it. */
  readonly sampler?: 'collapsed' | 'uncollapsed';
  /** `settled` lets the chain settle on each chronology; `paper` takes a new one at every iteration. */
  readonly schedule?: 'settled' | 'paper';
}

export function historyPlan(
  model: Model,
  { walk, chronologies }: HistoryProblem,
  { schedule }: HistorySchedule = {},
): Plan {
  const has = (name: string): boolean => model.variables.some((each) => each.name === name);
  const chronology = {
    axes: [axis('row', chronologies.length)],
    values: Float64Array.from(chronologies.keys()),
  };
  return [
    ...(has('chronology')
      ? [cut('chronology', { from: { chronology }, every: schedule === 'paper' ? 1 : undefined })]
      : []),
    ...['path', 'k', 'stepVariance'].filter(has).map((name) => gibbs(name)),
    ...learntSettings(walk).map((name) => metropolis(name)),
  ];
}
