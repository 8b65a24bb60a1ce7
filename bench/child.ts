// Takes one reading, in a process that has done nothing else: node child.js BENCHMARK ROW.
import { writeSync } from 'node:fs';
import { BENCHMARKS } from './benchmarks/index.js';
import type { Reading } from './measurement.js';

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const [benchmark, row] = process.argv.slice(2);
const measurement = (await BENCHMARKS[benchmark]())[Number(row)];

try {
  const startSeconds = cpuSeconds();
  const work = await measurement.load();
  const loadSeconds = cpuSeconds() - startSeconds;
  const answer = await work();
  const seconds = cpuSeconds() - startSeconds;
  const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
  // A descriptor of its own leaves standard output free for the work.
  writeSync(3, JSON.stringify({ seconds, loadSeconds, startSeconds, megabytes, answer } satisfies Reading));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
