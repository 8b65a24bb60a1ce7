// How far a run has come: a bar that is redrawn on a terminal, and a line every ten seconds in a log.
import type { Stream } from './terminal.js';

export interface Progress {
  update(done: number, total: number): void;
  /** Takes the bar off the screen, before anything else is written. */
  clear(): void;
}

const BAR_CELLS = 24;

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 100) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The time left assumes the pace since the first update, which leaves out the time spent compiling. */
export function createProgress(stream: Stream, now = (): number => performance.now()): Progress {
  const interval = stream.isTTY ? 200 : 10_000;
  let first: { time: number; done: number } | undefined;
  let shownAt = 0;
  let visible = false;

  function clear(): void {
    if (visible) stream.write('\r\x1b[K');
    visible = false;
  }

  function update(done: number, total: number): void {
    if (done >= total) return clear();
    const time = now();
    if (!first) [first, shownAt] = [{ time, done }, time];
    if (time - shownAt < interval || done === first.done) return;
    shownAt = time;
    const left = ((time - first.time) / (done - first.done)) * (total - done);
    const text = `${Math.floor((100 * done) / total)}%, about ${duration(left)} left`;
    if (!stream.isTTY) return void stream.write(`Sampling: ${text}\n`);
    const bar = '#'.repeat(Math.floor((BAR_CELLS * done) / total)).padEnd(BAR_CELLS, '-');
    // A line that wraps cannot be redrawn.
    stream.write(`\r${`Sampling [${bar}] ${text}`.slice(0, (stream.columns || 80) - 1)}\x1b[K`);
    visible = true;
  }

  return { update, clear };
}
