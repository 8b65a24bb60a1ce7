// Writes the simulated data of this folder: node examples/simulated/simulate.js [FOLDER]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import seedrandom from 'seedrandom';

const folder = process.argv[2] ?? fileURLToPath(new URL('.', import.meta.url));
const random = seedrandom.xor4096('simulated example');
const uniform = (low, high) => low + (high - low) * random.double();
const round = (value) => Number(value.toFixed(2));
const series = (length, prefix, make) =>
  Array.from({ length }, (_, index) => ({
    name: prefix + String(index + 1).padStart(2, '0'),
    ...make(index),
  }));

const taxa = series(24, 'taxon', (index) => ({
  optimum: 2 + (index * 18) / 23 + uniform(-0.5, 0.5),
  tolerance: uniform(1.2, 3),
  peak: uniform(0.3, 1),
}));

/** 300 individuals, from Gaussian response curves that each sample disturbs by up to a factor of two. */
function count(temperature) {
  let total = 0;
  const cumulative = taxa.map(({ optimum, tolerance, peak }) => {
    total += peak * Math.exp(-0.5 * ((temperature - optimum) / tolerance) ** 2) * 2 ** uniform(-1, 1);
    return total;
  });
  const counts = taxa.map(() => 0);
  for (let individual = 0; individual < 300; individual++) {
    const draw = uniform(0, total);
    counts[cumulative.findIndex((bound) => draw < bound)]++;
  }
  return counts;
}

const lakes = series(60, 'lake', () => ({ temperature: round(uniform(4, 18)) }));
const core = series(20, 'layer', (index) => {
  const age = 600 * index;
  const warmPeriod = 2 * Math.exp(-(((age - 6500) / 2500) ** 2));
  const iceAge = 5 / (1 + Math.exp((10500 - age) / 400));
  return { depth: 25 * index, age, temperature: round(11.5 + warmPeriod - iceAge) };
});

function write(file, columns, samples, cells) {
  const rows = [['sample', ...columns], ...samples.map((sample) => [sample.name, ...cells(sample)])];
  writeFileSync(join(folder, file), rows.map((row) => `${row.join(',')}\n`).join(''));
}

const names = taxa.map((taxon) => taxon.name);
write('taxa.csv', names, lakes, (lake) => count(lake.temperature));
write('env.csv', ['temperature'], lakes, (lake) => [lake.temperature]);
write('core.csv', names, core, (layer) => count(layer.temperature));
write('core-ages.csv', ['depth', 'age'], core, (layer) => [layer.depth, layer.age]);
write('core-truth.csv', ['temperature'], core, (layer) => [layer.temperature]);
