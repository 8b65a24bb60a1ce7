import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as families from '../../../dsl/distributions/families/index.js';
import * as varve from '../../../dsl/index.js';
import { evenly, expectDistribution } from '../random/goodness-of-fit.js';
import { atPoints, drawFrom } from './draws.js';

const page = readFileSync(new URL('../../../docs/distributions.md', import.meta.url), 'utf8');

test('the manual lists every family', () => {
  expect(Object.keys(families).filter((name) => !page.includes(`| \`${name}(`))).toEqual([]);
});

test("the manual's own distribution works as printed", () => {
  const example = /```ts\n(.*?)```/s.exec(page)[1].replace(/import (.*) from 'varve'/, 'const $1 = varve');
  const { lifetime, logDensity } = new Function('varve', `${example}\nreturn { lifetime, logDensity };`)(
    varve,
  );
  expect(logDensity.values[0]).toBeCloseTo(Math.log(2 / 3) - 1, 12);
  expect(atPoints(lifetime, [0, -1])).toEqual([-Infinity, -Infinity]);
  expectDistribution(drawFrom(lifetime, 20_000), evenly(0.25, 8, 32), (x) => -Math.expm1(-((x / 3) ** 2)));
});
