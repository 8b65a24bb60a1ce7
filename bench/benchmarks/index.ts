import type { Measurement } from '../measurement.js';

export const BENCHMARKS: Readonly<Record<string, () => Promise<readonly Measurement[]>>> = {
  bumper: async () => (await import('./bumper.js')).measurements,
  wapls: async () => (await import('./wapls.js')).measurements,
  help: async () => (await import('./help.js')).measurements,
};
