import { type Command, Option } from 'commander';
import { bumperFiles } from '../../io/bumper/files.js';

/** The program's files do not name their variable. */
export const BUMPER_VARIABLE = 'environment';

/** `--bumper NAME` stands for --taxa, --env and --core, and gives --model and --variable a default. */
export function addBumperFlag(command: Command): Command {
  const inputs = (['taxa', 'env', 'core'] as const).filter((input) =>
    command.options.some((option) => option.name() === input),
  );
  const option = new Option(
    '--bumper <name>',
    "read the BUMPER program's four files NAME.lakes, NAME.species, NAME.ts.counts and NAME.core.counts, and also write its output files",
  );
  return command
    .addOption(
      option.conflicts([...inputs, 'cores']).implies({ model: 'bumper', variable: [BUMPER_VARIABLE] }),
    )
    .on('option:bumper', (name: string) => {
      // A default satisfies a required flag, and conflicts with nothing.
      for (const input of inputs) {
        if (command.getOptionValueSource(input) !== 'cli')
          command.setOptionValueWithSource(input, bumperFiles(name)[input], 'default');
      }
    });
}
