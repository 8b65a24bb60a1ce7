import type { Command } from 'commander';
import type { Terminal } from '../terminal.js';
import type { ReportFlags } from './report.js';

export function addReportCommand(parent: Command, terminal: Terminal): void {
  parent
    .command('report')
    .description("draw a finished run's report.html and SVG figures again")
    .argument('<folder>', 'the --out of the run')
    .option('--sample <name>', "for bumper: the sample whose taxa's likelihoods are drawn")
    .action(async (folder: string, flags: ReportFlags) =>
      (await import('./report.js')).reportCommand(folder, flags, terminal),
    );
}
