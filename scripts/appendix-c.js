// Parnell et al.'s Appendix C: how often intervals hold the true climate of simulated cores.
// Usage, after `npm run build`: node scripts/appendix-c.js [replicates] [components] [seed]
import process from 'node:process';
import { createRandom, fitMixtures, history, InverseGaussian, model, Normal, Poisson, Uniform } from 'varve';

const [replicates = 200, components = 5, seed = 1] = process.argv.slice(2).map(Number);
const LAYERS = 100;
const VARIABLES = ['c1', 'c2', 'c3'];
const SAMPLES = Array.from({ length: LAYERS }, (_, i) => `s${i + 1}`);
const UNIT_STEPS = [SAMPLES.map((_, i) => 1000 * i)];
const UNSCALED = { centres: [0, 0, 0], scales: [1, 1, 1] };
const SAMPLER = { chains: 2, warmup: 100, draws: 100 };
const PROPOSALS = 40_000;
const KEPT = Math.max(400, 25 * components);
/** The flat prior reaches this share of the true path's range beyond each end of it. */
const MARGIN = 0.25;

const walks = model((m) => {
  const [replicate, layer, variable] = [
    m.axis('replicate', replicates),
    m.axis('layer', LAYERS),
    m.axis('variable', 3),
  ];
  const eta = m.sample('eta', Uniform(0.1, 10), [replicate, variable]);
  const phi = m.sample('phi', Uniform(0.1, 10), [replicate, variable]);
  const v = m.sample('v', InverseGaussian({ mean: eta, shape: eta.mul(phi) }), [replicate, layer, variable]);
  m.sample('step', Normal(0, v.sqrt()), [replicate, layer, variable]);
})().simulate({ seed });

const between = (random, low, high) => low + (high - low) * random.uniform();

function truthOf(replicate) {
  const own = (name, size) =>
    Array.from(walks[name].values.subarray(replicate * size, (replicate + 1) * size));
  const steps = own('step', 3 * LAYERS);
  const level = [0, 0, 0];
  const path = SAMPLES.map((_, i) => level.map((_, j) => (level[j] += steps[3 * i + j])));
  return { eta: own('eta', 3), phi: own('phi', 3), path };
}

function gaussianMixtures({ path }, random) {
  const layers = path.map((climate) => {
    const precision = between(random, 0.02, 2);
    const means = climate.map((value) => value + random.normal() / Math.sqrt(precision));
    return [{ weight: 1, means, precisions: climate.map(() => precision) }];
  });
  return { samples: SAMPLES, variables: VARIABLES, ...UNSCALED, layers };
}

function ratesAt(climate, a) {
  const [x, y, z] = climate.map((value, j) => a[j] * value * value);
  return [x + y, x + z, x + y + z].map(Math.sqrt);
}

const counting = model((m, rates) => {
  m.sample('count', Poisson(m.data('rate', [m.axis('layer', LAYERS), m.axis('taxon', 3)], rates)));
});

/** Zero-inflated Poisson counts of three taxa, and draws from each layer's posterior by importance sampling. */
function pollenPosteriors({ path }, random) {
  const inflation = VARIABLES.map(() => between(random, 0, 0.2));
  const a = VARIABLES.map(() => Math.abs(random.normal()));
  const { count } = counting(path.map((climate) => ratesAt(climate, a))).simulate({ seed: random });
  const box = VARIABLES.map((_, j) => {
    const values = path.map((climate) => climate[j]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return [low - MARGIN * (high - low), high + MARGIN * (high - low)];
  });
  const points = Array.from({ length: PROPOSALS }, () =>
    box.map(([low, high]) => between(random, low, high)),
  );
  const rates = points.map((point) => ratesAt(point, a));
  const taxa = inflation.map((p, t) => {
    const rate = Float64Array.from(rates, (each) => each[t]);
    return {
      p,
      rate,
      logRate: rate.map(Math.log),
      logZero: rate.map((r) => Math.log(p + (1 - p) * Math.exp(-r))),
    };
  });

  const weights = new Float64Array(PROPOSALS);
  return SAMPLES.map((sample, i) => {
    weights.fill(0);
    taxa.forEach(({ p, rate, logRate, logZero }, t) => {
      const y = random.uniform() < p ? 0 : count.values[3 * i + t];
      const peak = y > 0 ? y * Math.log(y) - y : 0;
      for (let k = 0; k < PROPOSALS; k++) weights[k] += y > 0 ? y * logRate[k] - rate[k] - peak : logZero[k];
    });
    let total = 0;
    for (let k = 0; k < PROPOSALS; k++) weights[k] = total += weights[k] > -40 ? Math.exp(weights[k]) : 0;
    const kept = [];
    for (let k = 0, offset = random.uniform(); kept.length < KEPT;) {
      if (weights[k] >= (total * (kept.length + offset)) / KEPT) kept.push(points[k]);
      else k++;
    }
    return { sample, columns: VARIABLES.map((_, j) => kept.map((point) => point[j])) };
  });
}

/** The shares of the true climates that lie in their central 90% and 50% intervals. */
async function coverage(mixtures, { eta, phi, path }, bias, replicate) {
  const options = {
    eta: eta.map((value) => value * bias()),
    phi: phi.map((value) => value * bias()),
    thin: 1,
  };
  const settings = { options, sampler: SAMPLER, seed: seed * replicates + replicate, warn: false };
  const { values } = (await history(mixtures, UNIT_STEPS, settings)).samples.get('climate');
  const truths = path.flat();
  const draws = values.length / truths.length;
  const ranks = truths.map((truth, element) => {
    let below = 0;
    for (let d = 0; d < draws; d++) below += values[d * truths.length + element] < truth;
    return (below + 0.5) / (draws + 1);
  });
  return [0.9, 0.5].map(
    (level) => ranks.filter((rank) => Math.abs(rank - 0.5) < level / 2).length / ranks.length,
  );
}

const SCENARIOS = [
  { name: '1', detail: 'Gaussian', mixtures: 'gaussian', bias: [1, 1], paper: [90.7, 50.8] },
  { name: '2', detail: 'Zero-inflated Poisson', mixtures: 'full', bias: [1, 1], paper: [90.8, 47.7] },
  { name: '3', detail: 'Two components', mixtures: 'two', bias: [1, 1], paper: [90.1, 44.5] },
  { name: '4a', detail: 'η and φ too low', mixtures: 'full', bias: [0.5, 1], paper: [91.6, 46.5] },
  { name: '4b', detail: 'η and φ too high', mixtures: 'full', bias: [1, 5], paper: [94.0, 51.1] },
];

const results = SCENARIOS.map(() => []);
for (let replicate = 0; replicate < replicates; replicate++) {
  const random = createRandom(seed, 'replicate', replicate);
  const truth = truthOf(replicate);
  const posteriors = pollenPosteriors(truth, random);
  const fit = (count) =>
    fitMixtures(posteriors, VARIABLES, { components: count, standardisation: UNSCALED, seed });
  const mixtures = { gaussian: gaussianMixtures(truth, random), full: fit(components), two: fit(2) };
  for (const [s, scenario] of SCENARIOS.entries()) {
    const bias = () => between(random, ...scenario.bias);
    results[s].push(await coverage(mixtures[scenario.mixtures], truth, bias, replicate));
  }
}

/** Replicates are independent and their layers are not, so the error comes from the spread of replicates. */
function percent(shares) {
  const mean = shares.reduce((sum, share) => sum + share) / shares.length;
  const variance = shares.reduce((sum, share) => sum + (share - mean) ** 2, 0) / (shares.length - 1);
  return `${(100 * mean).toFixed(1)} ± ${(100 * Math.sqrt(variance / shares.length)).toFixed(1)}`;
}

const rows = SCENARIOS.map(({ name, detail, paper }, s) => [
  name,
  detail,
  ...paper.flatMap((figure, level) => [
    percent(results[s].map((shares) => shares[level])),
    figure.toFixed(1),
  ]),
]);
const header = ['Scenario', 'Detail', 'In the 90% interval', 'Paper', 'In the 50% interval', 'Paper'];
for (const row of [header, header.map(() => '---'), ...rows])
  process.stdout.write(`| ${row.join(' | ')} |\n`);
