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
import { withVariancesInTow } from './pivot.js';
import { type HistoryProblem, learntSettings } from './problem.js';

export const PLANS = ['collapsed', 'uncollapsed'] as const;
export const SCHEDULES = ['settled', 'paper'] as const;

export interface HistorySchedule {
  /** `collapsed`, the default, updates v and k with the climate integrated out (equation 11); `uncollapsed`, given it. */
  readonly plan?: (typeof PLANS)[number];
  /** `settled`, the default, takes a chronology for each kept draw; `paper` takes one at every iteration. */
  readonly schedule?: (typeof SCHEDULES)[number];
}

/** Runs of layers change their components together, and so more slowly than v changes. */
const INDICATOR_SWEEPS = 4;

/** Iterations per kept draw. On Sluggan Bog, the chain has forgotten the last chronology after those of `settling`. */
const THIN = { collapsed: { steady: 10, settling: 20 }, uncollapsed: { steady: 30, settling: 100 } };

export function usualThin(
  { walk, mixtures, chronologies, changes }: HistoryProblem,
  { plan = 'collapsed', schedule }: HistorySchedule,
): number {
  if (changes) return THIN[plan].settling;
  const normal = mixtures.every(({ weights }) => weights.length === 1);
  // With the path the only unknown, every draw is exact.
  if (normal && walk.kind !== 'nig' && learntSettings(walk).length === 0) return 1;
  // A learnt η or φ needs as long.
  const slow =
    (chronologies.length > 1 && schedule !== 'paper') ||
    (walk.kind === 'nig' && learntSettings(walk).length > 0);
  return THIN[plan][slow ? 'settling' : 'steady'];
}

function chronologyStep(count: number, schedule: HistorySchedule['schedule']): Step {
  const chronology = { axes: [axis('row', count)], values: new Float64Array(count).map((_, row) => row) };
  const every = schedule === 'paper' ? 1 : undefined;
  const reason = `one of ${count} for each ${every ? 'iteration' : 'kept draw'}, whatever the proxies say`;
  return cut('chronology', { from: { chronology }, every, reason });
}

export function historyPlan(
  model: Model,
  { walk, chronologies, changes }: HistoryProblem,
  { plan = 'collapsed', schedule }: HistorySchedule = {},
): Plan {
  const has = (name: string): boolean =>
    model.variables.some((each) => each.kind === 'sampled' && each.name === name);
  const dating = has('chronology') ? [chronologyStep(chronologies.length, schedule)] : [];
  const latent = ['stepVariance', ...Object.keys(changes?.add ?? {}), 'k'].filter(has);
  const learnt = learntSettings(walk).filter(has);
  // η and φ meet the climate only through v, but the other walks' variance meets it directly.
  const integrated = plan === 'collapsed' ? [...latent, ...(walk.kind === 'nig' ? [] : learnt)] : [];
  const others = learnt.filter((name) => !integrated.includes(name));
  const exact =
    others.length > 0 ? defaultPlan(model, 'gibbs').filter(({ kernel }) => kernel === 'gibbs') : [];
  const settings = others.map(
    (name) =>
      exact.find(({ variables }) => variables.includes(name)) ??
      metropolis(name, { reason: 'its prior is not conjugate' }),
  );
  if (has('stepVariance') && learnt.length > 0) {
    const reason = 'moved again, with the variances in tow';
    const again =
      plan === 'collapsed'
        ? collapsed(...learnt, { chain: 'path', reason })
        : metropolis(...learnt, { reason });
    settings.push(withVariancesInTow(again, 'stepVariance'));
  }
  if (integrated.length > 0) {
    const repeat = has('k') ? { k: INDICATOR_SWEEPS } : undefined;
    const reason = 'with the path integrated out, which is then drawn whole';
    return [...dating, collapsed(...integrated, { chain: 'path', repeat, reason }), ...settings];
  }
  return [
    ...dating,
    // First, so that the path starts from the mixtures. Indicators that followed an arbitrary path could be trapped near it.
    gibbs('path', { reason: 'a Gaussian chain, drawn whole' }),
    ...latent.map((name) => gibbs(name, { reason: 'given the path' })),
    ...settings,
  ];
}
