// The flags that give a run to a cluster.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../dsl/errors.js';
import { type RunFlags, wholeNumber } from '../flags.js';

export interface ClusterFlags {
  readonly executor?: 'local' | 'slurm';
  readonly tasks?: number;
  /** As sbatch takes them: `--time=10`. */
  readonly sbatch?: readonly string[];
  readonly retries?: number;
}

export const USUAL_TASKS = 8;
export const USUAL_RETRIES = 2;

const FOR_SLURM = ['tasks', 'sbatch', 'retries'] as const;
export const CLUSTER_FLAGS = ['executor', ...FOR_SLURM] as const;

/** Options with which the tasks could not be followed, and what to do without them. */
const RESERVED: Readonly<Record<string, string>> = {
  array: 'Give the number of tasks as --tasks.',
  'job-name': 'The jobs are found again by their name. Label them with comment=TEXT.',
  output: 'The logs go into the folder of the run.',
  error: 'The logs go into the folder of the run.',
  'open-mode': 'The logs go into the folder of the run.',
  chdir: 'Tasks run in the folder in which the command is given.',
  clusters: 'Give the command on that cluster.',
  wait: 'Leave it out: the command waits anyway.',
  wrap: 'Leave it out, or write a script of your own with --shard.',
  'test-only': 'Leave it out: it would submit nothing.',
};

function addSbatchOption(text: string, earlier: readonly string[] = []): string[] {
  const [, option, name] = /^(?:--)?(([a-z][a-z-]+)(?:=.*)?)$/s.exec(text) ?? [];
  if (!option) {
    throw new InvalidArgumentError(
      'Give one option of sbatch at a time, by its long name, such as: --sbatch time=2:00:00 --sbatch mem=4G',
    );
  }
  // sbatch takes the start of a name for the whole.
  const reserved = Object.keys(RESERVED).find((each) => each.startsWith(name));
  if (reserved) throw new InvalidArgumentError(`--${reserved} cannot be passed on. ${RESERVED[reserved]}`);
  return [...earlier, `--${option}`];
}

export const addClusterFlags = (command: Command): Command =>
  command
    .addOption(
      new Option('--executor <name>', 'where the work is done: here, or as a job array').choices([
        'local',
        'slurm',
      ]),
    )
    .option('--tasks <n>', `slurm: most tasks in the array (default: ${USUAL_TASKS})`, wholeNumber(1))
    .option(
      '--sbatch <name=value>',
      'slurm: an option of sbatch, such as mem=4G; repeatable',
      addSbatchOption,
    )
    .option(
      '--retries <n>',
      `slurm: times that a failed task is submitted again (default: ${USUAL_RETRIES})`,
      wholeNumber(0),
    );

/** Refuses flags that do not go with the answer. */
export function asksForSlurm(flags: Partial<RunFlags> & ClusterFlags): boolean {
  if (flags.executor !== 'slurm') {
    const idle = FOR_SLURM.find((name) => flags[name] !== undefined);
    if (idle) throw new InputError(`--${idle} belongs to --executor slurm. Add that, or leave this out.`);
    return false;
  }
  if (flags.shard)
    throw new InputError('--executor slurm makes the shards itself. Leave out --shard, and give --tasks.');
  if (flags.out === undefined) throw new InputError('--executor needs a folder for the work. Add --out.');
  return true;
}
