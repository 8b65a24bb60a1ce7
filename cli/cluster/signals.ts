import { constants } from 'node:os';
import { Interrupted } from '../checkpoint/interrupted.js';

/** The last comes when the connection to a login node drops. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Does work that a signal aborts. It then ends as interrupted, with whatever `explain` says. */
export async function untilSignal(
  work: (signal: AbortSignal) => Promise<void>,
  explain: () => string,
): Promise<void> {
  const controller = new AbortController();
  const stop = (name: (typeof SIGNALS)[number]): void => controller.abort(128 + constants.signals[name]);
  for (const name of SIGNALS) process.on(name, stop);
  try {
    await work(controller.signal);
  } catch (error) {
    if (!controller.signal.aborted) throw error;
  } finally {
    for (const name of SIGNALS) process.off(name, stop);
  }
  if (controller.signal.aborted) throw new Interrupted(explain(), controller.signal.reason);
}
