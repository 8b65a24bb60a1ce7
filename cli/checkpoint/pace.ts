// When to save and when to stop. The clock decides only that, and never a result.
import { setImmediate } from 'node:timers/promises';
import type { Batch } from '../../inference/pieces/journal.js';
import { Interrupted } from './interrupted.js';

const BREATH_MILLISECONDS = 50;
const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

export interface Pace extends Pick<Batch<unknown>, 'breathe' | 'order'> {
  /** From now on a signal asks for an orderly stop. Before there is work to save, it ends the process at once. */
  listen(): void;
  /** Whether the run has gone on for long enough to be worth keeping if it fails. */
  isLong(): boolean;
  throwIfStopped(): void;
  close(): void;
}

export function createPace(seconds: number): Pace {
  const started = performance.now();
  let [breathed, saved] = [started, started];
  let exitCode: number | undefined;
  let listening = false;
  const stop = (signal: keyof typeof SIGNALS): void => void (exitCode ??= SIGNALS[signal]);
  return {
    listen() {
      if (!listening) for (const signal of Object.keys(SIGNALS)) process.on(signal, stop);
      listening = true;
    },
    breathe() {
      const now = performance.now();
      if (now - breathed < Math.min(BREATH_MILLISECONDS, 1000 * seconds)) return undefined;
      breathed = now;
      return setImmediate();
    },
    order() {
      if (exitCode !== undefined) return 'stop';
      const now = performance.now();
      if (now - saved < 1000 * seconds) return 'go';
      saved = now;
      return 'save';
    },
    isLong: () => performance.now() - started >= 1000 * seconds,
    throwIfStopped() {
      if (exitCode !== undefined) throw new Interrupted('Stopped.', exitCode);
    },
    close: () => Object.keys(SIGNALS).forEach((signal) => process.off(signal, stop)),
  };
}
