import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createRandom, standardNormal } from '../../../dsl/index.js';
import { joinByName, labelSamples } from '../../../models/cores/labels.js';
import { reconstruct, reconstructCores, spatiotemporal, summarisePaths, wa } from '../../../models/index.js';
import { cores, training } from '../spatiotemporal/lakes.js';

const quiet = { warn: () => {} };

it('gives the limits of independent normal paths', () => {
  const random = createRandom(1);
  const ages = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
  const values = Float64Array.from({ length: 10 * 10_000 }, (_, i) => 5 + (1 + (i % 10)) * random.normal());
  // The standard error of a limit is at most 0.03 sd for a band, and 0.06 sd for a shortest interval.
  for (const chosen of [ages, [7, 2, 2]]) {
    const reach = standardNormal.quantile((1 + 0.95 ** (1 / new Set(chosen).size)) / 2);
    const points = summarisePaths({ ages, values }, chosen);
    expect(points.map(({ age }) => age)).toEqual(chosen);
    for (const { age, band, highestDensity } of points) {
      expect(Math.abs((band.upper - 5) / (1 + age) - reach)).toBeLessThan(0.12);
      expect(Math.abs((highestDensity[0].lower - 5) / (1 + age) + 1.96)).toBeLessThan(0.25);
    }
    const inside = Array.from({ length: 10_000 }).filter((_, draw) =>
      points.every(
        ({ age, band }) =>
          Math.abs(values[10 * draw + age] - (band.lower + band.upper) / 2) <= (band.upper - band.lower) / 2,
      ),
    );
    expect(Math.abs(inside.length - 9500)).toBeLessThanOrEqual(1);
  }
});

it('labels every sample differently, and renames only ids that collide', () => {
  expect(
    labelSamples([
      { name: 'a', samples: ['1', '2'] },
      { name: 'b', samples: ['2', '3'] },
    ]),
  ).toEqual([
    ['1', 'a,2'],
    ['b,2', '3'],
  ]);
  const ids = fc.uniqueArray(fc.constantFrom('1', 'a,1', 'a,a,1', 'b,1', 'a'));
  fc.assert(
    fc.property(ids, ids, ids, (...lists) => {
      const labels = labelSamples(
        lists.map((samples, c) => ({ name: ['a', 'b', 'a,a'][c], samples })),
      ).flat();
      return new Set(labels).size === labels.length;
    }),
    { seed: 1 },
  );
});

it('joins tables by the names of their columns', () => {
  const tables = [
    { name: 't', columns: ['a', 'b'], rows: [[1, 2]] },
    { name: 't', columns: ['c', 'a'], rows: [[3, 4]] },
  ];
  expect(joinByName(tables)).toEqual([
    {
      name: 't',
      columns: ['a', 'b', 'c'],
      rows: [
        [1, 2, undefined],
        [4, undefined, 3],
      ],
    },
  ]);
});

it('gives each core what it would get alone, from a calibration that ignores ages', async () => {
  const undated = cores.map((core) => ({ ...core, ages: undefined }));
  const together = await reconstructCores(wa, training, undated, quiet);
  for (const [c, core] of cores.entries())
    expect(together.cores[c].posteriors).toEqual((await reconstruct(wa, training, core, quiet)).posteriors);
});

it.each([
  [[], 'There is no core'],
  [[cores[0], cores[0]], 'Core 2 has no name of its own'],
  [[{ ...cores[1], ages: undefined }], "Core 'south': 0 ages for 5 samples"],
  [[{ ...cores[1], ages: [0, 1, NaN, 3, 4] }], "sample 'south3': the age is NaN"],
  [[{ ...cores[1], place: { lat: 91, lon: 0 } }], '91 is not a latitude'],
  [[{ ...cores[1], modern: NaN }], 'the modern value is NaN'],
])('refuses bad cores (%#)', (given, message) =>
  expect(reconstructCores(spatiotemporal, training, given, quiet)).rejects.toThrow(message),
);
