import type { Benchmark } from '../measurement.js';

export const BENCHMARKS: Readonly<Record<string, () => Promise<Benchmark>>> = {
  bumper: () => import('./bumper.js'),
  wapls: () => import('./wapls.js'),
  tables: () => import('./tables.js'),
  help: () => import('./help.js'),
  bummer: () => import('./bummer.js'),
  history: () => import('./history.js'),
  pollen: () => import('./pollen.js'),
  posteriordb: () => import('./posteriordb.js'),
  startup: () => import('./startup.js'),
  holmstrom: () => import('./holmstrom.js'),
  irmcmc: () => import('./irmcmc.js'),
  ensemble: () => import('./ensemble.js'),
  report: () => import('./report.js'),
  memory: async () => (await import('./long-runs.js')).streaming,
  workers: async () => (await import('./long-runs.js')).threads,
};
