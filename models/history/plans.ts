// The two samplers of a history.
import { axis, type Model } from '../../dsl/index.js';
import {
  collapsed,
  cut,
  defaultPlan,
  gibbs,
  metropolis,
  type Plan,
  type Step,
} from '../../inference/index.js';
import { type HistoryProblem, learntSettings } from './problem.js';

export const SAMPLERS = ['collapsed', 'uncollapsed'] as const;
export const SCHEDULES = ['settled', 'paper'] as const;

export interface HistorySchedule {
  /** `collapsed`, the default, updates v and k with the climate integrated out (equation 11); `uncollapsed`, given it. */
  readonly sampler?: (typeof SAMPLERS)[number];
  /** `settled`, the default, takes a chronology for each kept draw; `paper` takes one at every iteration. */
  readonly schedule?: (typeof SCHEDULES)[number];
}

function chronologyStep(count: number, schedule: HistorySchedule['schedule']): Step {
  const chronology = { axes: [axis('row', count)], values: new Float64Array(count).map((_, row) => row) };
  const every = schedule === 'paper' ? 1 : undefined;
  const reason = `one of ${count} for each ${every ? 'iteration' : 'kept draw'}, whatever the proxies say`;
  return cut('chronology', { from: { chronology }, every, reason });
}

export function historyPlan(
  model: Model,
  { walk, chronologies }: HistoryProblem,
  { sampler = 'collapsed', schedule }: HistorySchedule = {},
): Plan {
  const has = (name: string): boolean => model.variables.some((each) => each.name === name);
  const dating = has('chronology') ? [chronologyStep(chronologies.length, schedule)] : [];
  const [latent, learnt] = [['stepVariance', 'k'].filter(has), learntSettings(walk)];
  // η and φ meet the climate only through v, but the other walks' variance meets it directly.
  const integrated = sampler === 'collapsed' ? [...latent, ...(walk.kind === 'nig' ? [] : learnt)] : [];
  const others = learnt.filter((name) => !integrated.includes(name));
  const exact =
    others.length > 0 ? defaultPlan(model, 'gibbs').filter(({ kernel }) => kernel === 'gibbs') : [];
  const settings = others.map(
    (name) =>
      exact.find(({ variables }) => variables.includes(name)) ??
      metropolis(name, { reason: 'its prior is not conjugate' }),
  );
  if (integrated.length > 0) {
    const reason = 'with the path integrated out, which is then drawn whole';
    return [...dating, collapsed(...integrated, { chain: 'path', reason }), ...settings];
  }
  return [
    ...dating,
    ...latent.map((name) => gibbs(name, { reason: 'given the path' })),
    gibbs('path', { reason: 'a Gaussian chain, drawn whole' }),
    ...settings,
  ];
}
