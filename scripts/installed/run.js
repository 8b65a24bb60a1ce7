// Runs programs as a user's shell would, with nothing of the checkout in their environment.
import { spawnSync } from 'node:child_process';
import { delimiter } from 'node:path';

const OF_CHECKOUT = /^(CI|VARVE_.*|NODE_PATH|INIT_CWD|npm_(package|lifecycle)_.*|npm_config_local_prefix)$/;

const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OF_CHECKOUT.test(name)));
env.PATH = env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);

/** Gives `stdout` and `stderr`. Throws, with both, unless the exit code is 0. */
export function run(cwd, program, ...args) {
  const { status, error, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8' });
  if (status === 0) return { stdout, stderr };
  throw new Error(`In ${cwd}, this failed: ${[program, ...args].join(' ')}\n${error ?? stdout + stderr}`);
}

export function step(name, work) {
  const start = Date.now();
  work();
  console.log(`ok  ${name} (${Math.round((Date.now() - start) / 1000)} s)`);
}
