import { expect, it } from 'vitest';
import { Normal } from '../../../dsl/index.js';
import { posteriorMean } from '../../../models/index.js';
import { kalmanSmoother, normal, onGrid, proxyOf, range, run, total } from './harness.js';

const events = (name, rows) => rows.map(([age, y, sd], i) => ({ label: `${name}s${i + 1}`, age, y, sd }));
// One age after 1950, a tie, and two samples that say nothing, of which one is at the end.
const POLLEN = [
  [-50, 5.2, 0.8],
  [300, 6.9, 0.5],
  [300, 6.1, 0.9],
  [1100],
  [1500, 4.2, 0.7],
  [3200, 2.9, 1.1],
  [3900],
];
// From the bottom up, at other depths but for one.
const MIDGES = [
  [3500, 4.4, 0.6],
  [2400, 3.1, 0.4],
  [1500, 5.0, 0.6],
  [700, 7.3, 1.0],
];

/** The posteriors are those of the readings under a normal prior. */
function gaussianProxy(name, rows, [priorMean, priorSd]) {
  const posteriors = rows.map(([, y, sd]) => {
    if (y === undefined) return undefined;
    const variance = 1 / (sd ** -2 + priorSd ** -2);
    return {
      kind: 'normal',
      mean: variance * (y / sd ** 2 + priorMean / priorSd ** 2),
      sd: Math.sqrt(variance),
    };
  });
  return proxyOf(
    name,
    rows.map(([age]) => age),
    posteriors,
    Normal(priorMean, priorSd),
  );
}

function expectClose({ mean, sd }, exact, effective) {
  const error = Math.sqrt(exact.variance / effective);
  expect(Math.abs(mean - exact.mean) / error).toBeLessThan(4.5);
  expect(Math.abs(sd - Math.sqrt(exact.variance)) / (error / Math.SQRT2)).toBeLessThan(4.5);
}

const DRAWS = 4000;
const brownian = { time: 'brownian', options: { variance: 1.3, thin: 1, gridStep: 250 } };
const perYear = (years) => (1.3 * years) / 1000;

it('equals the Kalman smoother, at the samples and on the grid between them', async () => {
  const { estimates, history, warnings } = await run([gaussianProxy('pollen', POLLEN, [9, 1])], brownian);
  const grid = [...history.rows].map(([age, , mean, sd]) => ({ age, found: { mean, sd } }));
  expect(grid.map(({ age }) => age)).toEqual(range(0, 3750, 16));
  for (const exact of kalmanSmoother([...events('', POLLEN), ...grid], perYear)) {
    expectClose(exact.found ?? estimates[`x[${exact.label}]`], exact, DRAWS);
  }
  expect(warnings).toEqual([expect.stringMatching(/No usable taxon in 2 .*'s4', 's7'.*from the path/)]);
});

it('equals the Kalman smoother for two proxies at different depths', async () => {
  const proxies = [gaussianProxy('pollen', POLLEN, [9, 1]), gaussianProxy('midges', MIDGES, [0, 2])];
  const result = await run(proxies, brownian);
  const readings = [...events('pollen,', POLLEN), ...events('midges,', MIDGES)];
  for (const exact of kalmanSmoother(readings, perYear)) {
    const [name, sample] = exact.label.split(',');
    const row = result.estimates[`x[${sample > 's4' ? sample : exact.label}]`];
    expectClose(row, exact, DRAWS);
    const { posteriors } = result.proxies[Number(name === 'midges')];
    expect(posteriorMean(posteriors[sample.slice(1) - 1])).toBeCloseTo(row.mean, 9);
  }
});

it('gives a smooth walk steps whose sd is in proportion to time', async () => {
  const { estimates } = await run([gaussianProxy('', POLLEN, [0, 3])], { ...brownian, time: 'smooth' });
  for (const exact of kalmanSmoother(events('', POLLEN), (years) => 1.3 * (years / 1000) ** 2)) {
    expectClose(estimates[`x[${exact.label}]`], exact, DRAWS);
  }
});

it('is Brownian with variance eta × scale² when phi is huge', async () => {
  const options = { eta: 1.3 / 4, scale: 2, phi: 1e7, thin: 1 };
  const { estimates } = await run([gaussianProxy('', MIDGES, [0, 3])], { time: 'nig', options });
  for (const exact of kalmanSmoother(events('', MIDGES), perYear)) {
    expectClose(estimates[`x[${exact.label}]`], exact, DRAWS);
  }
});

it('averages the smoothers of an ensemble with equal weights', async () => {
  const chronologies = [
    [3500, 2400, 1500, 700],
    [900, 850, 800, 700],
  ];
  const proxy = { ...gaussianProxy('', MIDGES, [0, 3]), chronologies };
  const { estimates } = await run([proxy], brownian);
  const [one, other] = chronologies.map((ages) =>
    kalmanSmoother(
      events(
        '',
        MIDGES.map(([, y, sd], i) => [ages[i], y, sd]),
      ),
      perYear,
    ),
  );
  one.forEach((a, i) => {
    const b = other[i];
    const variance = (a.variance + b.variance) / 2 + (a.mean - b.mean) ** 2 / 4;
    expectClose(estimates[`x[${a.label}]`], { mean: (a.mean + b.mean) / 2, variance }, DRAWS);
  });
});

it('agrees with forward-backward sums for skewed and two-peaked likelihoods on a grid', async () => {
  const likelihoods = [
    (x) => normal(x, 3, 0.6) + normal(x, 7, 0.8),
    (x) => (x > 0 ? x ** 5 * Math.exp(-1.5 * x) : 0),
    (x) => normal(x, 6, 1),
    (x) => 3 * normal(x, 2.5, 0.5) + normal(x, 6.5, 0.5),
  ];
  const points = range(-4, 18, 89);
  const posteriors = likelihoods.map((of) => onGrid(points, (x) => of(x) * normal(x, 8, 2)));
  const proxy = proxyOf('', [0, 1000, 2000, 3000], posteriors, Normal(8, 2));
  const { estimates } = await run([proxy], { time: 'brownian', options: { variance: 2.25, thin: 2 } });

  const pass = (message, of) =>
    points.map((to) => total(points.map((x, k) => message[k] * of(x) * normal(to, x, 1.5))));
  likelihoods.forEach((own, i) => {
    const flat = points.map(() => 1);
    const [before, after] = [
      likelihoods.slice(0, i).reduce(pass, flat),
      likelihoods.slice(i + 1).reduceRight(pass, flat),
    ];
    const exact = posteriorMean(onGrid(points, (x, k) => before[k] * own(x) * after[k]));
    const { mean, mcse_mean: error } = estimates[`x[s${i + 1}]`];
    expect(Math.abs(mean - exact) / error).toBeLessThan(4.5);
  });
});

it('learns the variance as quadrature does, in the units of the variable and the ages', async () => {
  const rows = range(0, 11, 12).map((i) => [i * 40, 300 * Math.sin(i), 90]);
  const { estimates } = await run([gaussianProxy('', rows, [0, 500])], {
    time: 'brownian',
    options: { thin: 2 },
  });
  const median = 90 ** 2 / (Math.sqrt(11) * 0.04);
  function evidence(variance) {
    let [mean, spread, product] = [rows[0][1], 90 ** 2, 1];
    for (const [, y, sd] of rows.slice(1)) {
      spread += variance * 0.04;
      product *= normal(y, mean, Math.sqrt(spread + sd ** 2));
      const gain = spread / (spread + sd ** 2);
      [mean, spread] = [mean + gain * (y - mean), gain * sd ** 2];
    }
    return product;
  }
  const logs = range(5, 22, 400);
  const { probabilities } = onGrid(logs, (log) => normal(log, Math.log(median), 3) * evidence(Math.exp(log)));
  const exact = total(logs.map((log, k) => probabilities[k] * Math.exp(log)));
  expect(Math.abs(estimates.variance.mean - exact) / estimates.variance.mcse_mean).toBeLessThan(4.5);
});
