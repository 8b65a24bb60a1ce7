// npm run bench [-- NAME ... --runs N]. Exits 1 unless every answer is right and every target is met.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { alignColumns, print } from '../cli/terminal.js';
import { BENCHMARKS } from './benchmarks/index.js';
import type { Measurement, Reading } from './measurement.js';
import { COMPARISON_HEADINGS, contrast, HEADINGS, type Row, summarise, unmeasured } from './report.js';

const CHILD = fileURLToPath(new URL('child.js', import.meta.url));

function readArguments(): { names: string[]; runs: number } {
  try {
    const { positionals, values } = parseArgs({
      allowPositionals: true,
      options: { runs: { type: 'string', default: '5' } },
    });
    const known = Object.keys(BENCHMARKS);
    const unknown = positionals.find((name) => !known.includes(name));
    if (unknown !== undefined)
      throw new Error(`There is no benchmark '${unknown}'. Choose from: ${known.join(', ')}.`);
    if (!/^[1-9]\d*$/.test(values.runs)) throw new Error('Give --runs a whole number of 1 or more.');
    return { names: positionals.length > 0 ? positionals : known, runs: Number(values.runs) };
  } catch (error) {
    print(process.stderr, `error: ${(error as Error).message}`);
    process.exit(2);
  }
}

function measure(measurement: Measurement, place: readonly string[], runs: number): Row {
  const missing = measurement.missing?.();
  if (missing) return unmeasured(measurement, 'skipped', missing);
  const readings: Reading[] = [];
  while (readings.length < Math.min(runs, measurement.runs ?? runs)) {
    const { status, signal, error, stderr, output } = spawnSync(
      process.execPath,
      [CHILD, ...place, `${readings.length + 1}`],
      {
        stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
        encoding: 'utf8',
      },
    );
    if (status !== 0) return unmeasured(measurement, 'FAILED', error?.message ?? signal ?? stderr.trim());
    readings.push(JSON.parse(output[3]!) as Reading);
  }
  return summarise(measurement, readings);
}

const { names, runs } = readArguments();
const rows = new Map<Measurement, Row>();
const ratios: Row[] = [];
for (const name of names) {
  const { measurements, comparisons = [] } = await BENCHMARKS[name]();
  for (const [index, measurement] of measurements.entries()) {
    print(process.stderr, `Measuring ${measurement.name}`);
    rows.set(measurement, measure(measurement, [name, String(index)], runs));
  }
  ratios.push(...comparisons.map((each) => contrast(each, rows.get(each.ours)!, rows.get(each.peer)!)));
}
const table = (headings: readonly string[], of: readonly Row[]): string[] =>
  of.length > 0 ? ['', ...alignColumns([headings, ...of.map(({ cells }) => cells)])] : [];
print(
  process.stdout,
  `${cpus()[0]?.model ?? 'Unknown processor'}, Node ${process.versions.node}, runs per row: up to ${runs}`,
  ...table(HEADINGS, [...rows.values()]),
  ...table(COMPARISON_HEADINGS, ratios),
);
process.exitCode = [...rows.values(), ...ratios].every(({ passed }) => passed) ? 0 : 1;
