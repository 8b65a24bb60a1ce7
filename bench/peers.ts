// Stan and JAGS, through peers/run.R in the reference folder.
import { execFileSync, spawnSync } from 'node:child_process';
import { type Measurement, referencePath } from './measurement.js';

const PACKAGES = { stan: 'rstan', jags: 'rjags' };
const NAMES = { stan: 'Stan', jags: 'JAGS' };

interface PeerResult {
  cpu_s: number;
  compile_s: number;
  ess_per_cpu_s: number;
  max_rhat: number;
  us_per_gradient: number | null;
}

export function peer(
  work: string,
  engine: keyof typeof PACKAGES,
  settings: Record<string, number>,
  runs: number,
): Measurement {
  return {
    name: `${NAMES[engine]}, ${work}`,
    runs,
    missing() {
      const { status } = spawnSync('Rscript', ['-e', `library(${PACKAGES[engine]}); library(posterior)`]);
      return status === 0 ? undefined : `needs R with ${PACKAGES[engine]} and posterior`;
    },
    load: async () => async (seed) => {
      const options = Object.entries({ ...settings, seed }).map(([name, value]) => `${name}=${value}`);
      const line = execFileSync('Rscript', [referencePath('peers', 'run.R'), work, engine, ...options], {
        encoding: 'utf8',
        stdio: ['ignore', 'pipe', 'pipe'],
        maxBuffer: 2 ** 28,
      });
      const result = JSON.parse(line) as PeerResult;
      return {
        text: `R-hat ${result.max_rhat.toFixed(3)}; compiled in ${result.compile_s.toFixed(1)} s, not counted`,
        correct: true,
        seconds: result.cpu_s,
        figures: { 'min ESS/s': result.ess_per_cpu_s, 'µs/gradient': result.us_per_gradient ?? NaN },
      };
    },
  };
}
