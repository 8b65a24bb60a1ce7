import type { Command } from 'commander';
import type { Terminal } from '../terminal.js';

export function addNewCommand(parent: Command, terminal: Terminal): void {
  parent
    .command('new')
    .description('write a copy of a built-in model, to edit and run with --model')
    .argument('<name>', 'the name of your model, which is written to NAME.ts')
    .requiredOption('--from <model>', "a calibration that 'varve models' lists, history or volatility")
    .action(async (name: string, { from }: { from: string }) =>
      (await import('./new.js')).newCommand(name, from, terminal),
    );
}
