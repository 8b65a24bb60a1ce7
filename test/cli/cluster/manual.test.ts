import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withFlags } from '../../../cli/shell.js';
import { resultsIn, scratchFolder, varve } from '../harness.js';

const root = join(import.meta.dirname, '../../..');

it("the manual's shards give the tables of one run", async () => {
  const [folder, alone] = [scratchFolder(), scratchFolder()];
  const [, block] = /```sh\n(.*?)\n```/s.exec(readFileSync(join(root, 'docs/clusters.md'), 'utf8'));
  const place = (word) =>
    word === 'runs/folds' ? folder : word.startsWith('examples/') ? join(root, word) : word;
  const commands = block
    .replaceAll('\\\n', '')
    .split('\n')
    .map((line) => line.split(/ +/).slice(1).map(place));
  for (const command of [...commands, withFlags(commands[0], { '--shard': undefined, '--out': alone })]) {
    const { code, stderr } = await varve(...command);
    expect(code, stderr).toBe(0);
  }
  expect(resultsIn(folder)).toHaveProperty(['predictions.csv']);
  expect(resultsIn(folder)).toEqual(resultsIn(alone));
});
