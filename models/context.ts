// The settings of a run that has no training set.
import type { z } from 'zod';
import { loadBackend } from '../dsl/index.js';
import type { Context } from './calibration.js';
import type { RunSettings } from './run.js';

export type Settings<Shape extends z.ZodRawShape = z.ZodRawShape> = Omit<
  RunSettings<Shape>,
  'onTable' | 'warn'
> & {
  /** Default: `console.warn`. With `false` the diagnostics are not computed. */
  readonly warn?: Context['warn'] | false;
};

const ignore = (): void => {};

export async function createContext(settings: Omit<Settings, 'options'>): Promise<Context> {
  const { backend = 'wasm', seed = 1, sampler = {}, note = ignore } = settings;
  const warn = (settings.warn ?? console.warn) || ignore;
  const loaded = typeof backend === 'string' ? await loadBackend(backend, { warn }) : backend;
  return { backend: loaded, seed, sampler, warn, note };
}
