// Rebuilds a stored fit, and checks that it is the one that was stored.
import { diagnose } from '../../inference/index.js';
import { rangeOf } from '../statistics.js';
import { counted } from '../wording.js';
import { type Changed, restoreRun } from './draws.js';
import type { StoredFit } from './format.js';
import { type Fitting, type Keeper, type WatchedFit, watchFit } from './watched-fit.js';

/** Fits again, with the stored results in place of all sampling. Nothing is ever sampled in their stead. */
export async function replayFit(
  fitting: Fitting,
  { runs, remembered }: StoredFit,
  changed: Changed,
  diagnosed = true,
): Promise<WatchedFit> {
  const { context } = fitting;
  const miscounted = (): Error =>
    changed(`it does not sample the ${counted(runs.length, 'model')} that it did`);
  let next = 0;
  let replaying = true;
  const keeper: Keeper = {
    async engine(model, options = {}) {
      if (next === runs.length) throw miscounted();
      const samples = restoreRun(runs[next++], model, options, changed);
      if (diagnosed && options.warn) for (const message of diagnose(samples)) options.warn(message);
      return samples;
    },
    async remember<Value>(name: string): Promise<Value> {
      const found = remembered.find((each) => each.name === name);
      if (!found) throw changed(`the file holds no '${name}'`);
      for (const message of found.warnings) context.warn(message);
      return structuredClone(found.value) as Value;
    },
  };
  // No plan is run, so none is announced.
  const note = (message: string): void =>
    void ((replaying && /(^|: )Plan: /.test(message)) || context.note(message));
  const watched = await watchFit({ ...fitting, context: { ...context, note } }, keeper);
  replaying = false;
  if (next === runs.length) return watched;
  watched.fit.dispose?.();
  throw miscounted();
}

/**
 * Compares the fit's figures, and its answers for a few sites, with the stored ones. It takes a fit of its own,
 * so that the one in use has seen nothing but the core. `tolerance` is relative to a figure, or to a variable's range.
 */
export async function checkFit(
  fitting: Fitting,
  stored: StoredFit,
  tolerance: number,
  changed: Changed,
): Promise<void> {
  function compare(what: string, now: unknown, then: number | string, scale: number): void {
    if (Object.is(now, then) || Math.abs(Number(now) - Number(then)) <= tolerance * scale) return;
    throw changed(`${what} is ${now ?? 'missing'}, and was ${then}`);
  }
  const { fit, probe } = await replayFit(fitting, stored, changed, false);
  try {
    for (const [name, now] of Object.entries(fit.summary ?? {})) {
      if (!Object.hasOwn(stored.summary, name)) continue;
      // A figure that is 0 but for rounding has no size of its own.
      compare(`its ${name}`, now, stored.summary[name], 1e-3 + Math.abs(Number(now)));
    }
    const { probes } = await probe([...new Set(stored.probes.map(({ site }) => site))]);
    stored.probes.forEach((then, index) => {
      const [low, high] = rangeOf(
        fitting.trainings.find(({ variable }) => variable === then.variable)!.environment,
      );
      for (const figure of ['mean', 'sd'] as const) {
        const what = `the ${figure} of ${then.variable} that it gives the site '${then.site}'`;
        compare(what, probes[index]?.[figure], then[figure], high - low);
      }
    });
  } finally {
    fit.dispose?.();
  }
}
