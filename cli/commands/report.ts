// Draws a finished run: as the last step of its command, or again by `varve report`.
import { join } from 'node:path';
import { InputError } from '../../dsl/errors.js';
import { listNames } from '../../models/wording.js';
import { UNFINISHED } from '../checkpoint/layout.js';
import { requireIdle } from '../checkpoint/lock.js';
import { makeReport } from '../report/report.js';
import { groupRows, readRun, type Run } from '../report/run.js';
import { REPORT_FILE, storeReport } from '../report/store.js';
import { print, type Terminal } from '../terminal.js';

export interface ReportFlags {
  readonly sample?: string;
}

function checkSample(run: Run, sample: string): void {
  const rows = (run.table('reconstruction') ?? run.table('predictions'))?.rows ?? [];
  const names = [...groupRows(rows, 'sample').keys()];
  if (names.includes(sample)) return;
  const cure = names.length > 0 ? `Choose one of ${listNames(names)}` : 'Leave out --sample';
  throw new InputError(`The run has no sample '${sample}'. ${cure}.`);
}

export function reportCommand(folder: string, { sample }: ReportFlags, { stderr }: Terminal): void {
  const run = readRun(folder, sample);
  requireIdle(join(folder, UNFINISHED), folder);
  if (sample !== undefined) checkSample(run, sample);
  const { files, failures } = makeReport(run);
  storeReport(folder, files);
  for (const failure of failures) print(stderr, ...`warning: ${failure}`.split('\n'));
  print(stderr, `Report: ${join(folder, REPORT_FILE)}`);
}
