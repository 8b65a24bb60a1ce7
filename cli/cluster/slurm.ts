// Speaks to Slurm through its commands, with no shell between. Nothing here needs the accounting database.
import { execFile } from 'node:child_process';
import { InputError } from '../../dsl/errors.js';

/** What the controller knows of one task of a job array. */
export interface TaskRecord {
  /** The number of the array. */
  readonly job: string;
  /** NaN for tasks that were cancelled together while they waited. */
  readonly index: number;
  readonly state: string;
  /** Why it waits. */
  readonly reason: string;
  /** Whether it is at work, or may yet be. */
  readonly live: boolean;
  /** Whether it ended with the exit code of bad input. */
  readonly refused: boolean;
}

/** The jobs of one run. */
export interface Queue {
  /** Those that ended more than some minutes ago are forgotten. */
  list(): Promise<TaskRecord[]>;
  /** Gives the number of the new array. */
  submit(indices: readonly number[]): Promise<string>;
  cancel(jobs: readonly string[]): Promise<void>;
}

export interface Submission {
  readonly name: string;
  readonly script: string;
  /** A task's log, with `index` in its place. */
  logOf(index: string): string;
  /** The user's. */
  readonly options: readonly string[];
}

/** Any other state counts as live, so that one from a later Slurm cannot get a task doubled. */
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;
const UNREACHABLE = /timed out|unable to contact|temporarily|connect|zero bytes/i;
const FIELDS = 'ArrayJobID:|,ArrayTaskID:|,State:|,exit_code:|,Reason:';

/** Slurm's controller did not answer. What was asked of it may or may not have been done. */
export class Unreachable extends Error {}

function call(program: string, args: readonly string[], signal: AbortSignal): Promise<string> {
  // A user's defaults for squeue or scancel could hide a job.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_|^SBATCH_WAIT$/.test(name)),
  );
  return new Promise((resolve, reject) => {
    execFile(program, args, { env, signal, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const said = stderr.trim() || error.message;
      if (error.code === 'ENOENT') {
        const cure = 'Give the command on a machine from which jobs are submitted, or leave out --executor.';
        reject(
          new InputError(`--executor slurm needs Slurm's ${program}, which is not on the PATH. ${cure}`),
        );
      } else if (program === 'sbatch' && typeof error.code === 'number' && !UNREACHABLE.test(said)) {
        reject(new InputError(`Slurm refused the job. Correct --sbatch or --tasks.\n${said}`));
      } else reject(new Unreachable(`Slurm did not answer ${program}.\n${said}`));
    });
  });
}

export function parseQueue(text: string): TaskRecord[] {
  return text.split('\n').flatMap((line) => {
    const [job, index, state, status, reason] = line.split('|').map((field) => field.trim());
    if (reason === undefined) return [];
    // Either the status of wait(), or code:signal.
    const refused = state === 'FAILED' && ['512', '2:0'].includes(status);
    return { job, index: Number(index), state, reason, live: !ENDED.test(state), refused };
  });
}

/** Such as 1-3,7. */
export const arrayRanges = (indices: readonly number[]): string =>
  indices
    .map((index, k) => {
      if (indices[k - 1] !== index - 1) return `${k > 0 ? ',' : ''}${index}`;
      return indices[k + 1] === index + 1 ? '' : `-${index}`;
    })
    .join('');

/**
 * Slurm reads % in the name of a log as a pattern, and no pattern at all beside a backslash. A task's script opens
 * the log itself, so without this only Slurm's own last words are missing from it.
 */
export function logPattern(logOf: Submission['logOf']): string {
  const path = logOf('\0');
  return path.includes('\\') ? '/dev/null' : path.replaceAll('%', '%%').replace('\0', '%a');
}

export function slurmQueue({ name, script, logOf, options }: Submission, signal: AbortSignal): Queue {
  const ours = ['--all', `--user=${process.getuid?.()}`, `--name=${name}`, '--states=all'];
  return {
    list: async () =>
      parseQueue(await call('squeue', ['--noheader', '--array', ...ours, `--Format=${FIELDS}`], signal)),
    async submit(indices) {
      const logs = ['--open-mode=append', `--output=${logPattern(logOf)}`];
      const own = ['--parsable', `--job-name=${name}`, `--array=${arrayRanges(indices)}`, ...logs];
      const answer = await call('sbatch', [...options, ...own, script], signal);
      const job = /(\d+)(;\S+)?\s*$/.exec(answer)?.[1];
      if (!job) throw new InputError(`sbatch gave no job number. Check --sbatch.\n${answer.trim()}`);
      return job;
    },
    cancel: async (jobs) => void (await call('scancel', ['--quiet', ...jobs], signal)),
  };
}
