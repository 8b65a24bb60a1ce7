// Takes one reading, in a process that has done nothing else: node child.js BENCHMARK ROW SEED.
import { writeSync } from 'node:fs';
import { BENCHMARKS } from './benchmarks/index.js';
import { cpuSeconds, type Reading } from './measurement.js';

const [benchmark, row, seed] = process.argv.slice(2);
const measurement = (await BENCHMARKS[benchmark]()).measurements[Number(row)];

try {
  const startSeconds = cpuSeconds();
  const work = await measurement.load();
  const loadSeconds = cpuSeconds() - startSeconds;
  const answer = await work(Number(seed));
  const seconds = answer.seconds ?? cpuSeconds() - startSeconds;
  const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
  // A descriptor of its own leaves standard output free for the work.
  writeSync(3, JSON.stringify({ seconds, loadSeconds, startSeconds, megabytes, answer } satisfies Reading));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
