import type { Context } from '../calibration.js';

/** A context whose messages say which core they are about. */
export const aboutCore = (context: Context, name: string): Context => ({
  ...context,
  warn: (message) => context.warn(`Core '${name}': ${message}`),
  note: (message) => context.note(`Core '${name}': ${message}`),
});
