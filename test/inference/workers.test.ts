import * as tf from '@tensorflow/tfjs-core';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as varve from '../../index.js';
import { distribute, threadIds } from '../../inference/workers/pool.js';

vi.mock('../../inference/workers/pool.js', { spy: true });

const { defineDistribution, Gamma, HalfNormal, metropolis, model, ModelError, Normal, nuts } = varve;
const { Bernoulli, Dirichlet, gibbs, Multinomial, sample, scan, tmcmc } = varve;

const mixed = model((m) => {
  const [time, kind] = [m.axis('time', 4), m.axis('kind', ['a', 'b', 'c'])];
  const on = m.sample('on', Bernoulli(0.5));
  const decay = m.sample('decay', Normal(0, 0.5));
  const sd = m.sample('sd', HalfNormal(1));
  const rate = m.sample('rate', Gamma({ shape: 2, rate: 1 }));
  const share = m.sample('share', Dirichlet(2, { over: kind }));
  const push = m.data('push', [time], [1, 0, 2, 1]);
  const level = m.derive(
    'level',
    scan(time, on, (previous) => previous.mul(decay).add(push)),
  );
  m.observe('y', Normal(level, sd.add(rate)), [1.2, 0.3, 2.4, 1.6]);
  m.observe('counts', Multinomial(share, { over: kind }), [3, 1, 6]);
})();

const single = model((m) => void m.sample('x', Normal(0, 1)))();
const short = { plan: [metropolis('x')], chains: 2, warmup: 5, draws: 5, warn: false };

const bytes = ({ values }) => Buffer.from(values.buffer).toString('base64');
const everything = (samples) => ({
  draws: samples.names.map((name) => bytes(samples.get(name))),
  logDensity: bytes(samples.logDensity),
  kernels: samples.kernels.map((each) => [each.evaluations, Object.values(each.statistics).map(bytes)]),
});
const usedThreads = () => vi.mocked(distribute).mock.results.at(-1).value;

describe('one worker and two', () => {
  it.each([
    ['wasm', 100],
    ['reference', 10],
    ['tfjs', 2],
  ])('give the same bytes on %s, and each chain its own stream', async (backend, draws) => {
    const plan = [
      gibbs('on'),
      gibbs('share'),
      nuts('decay', 'share', { maxDepth: 3 }),
      tmcmc('sd'),
      metropolis('rate', { proposal: ({ rate }) => Gamma({ shape: 9, scale: rate.div(9) }) }),
    ];
    const init = { on: 1, decay: 0.1, sd: 1, rate: 1, share: [0.3, 0.2, 0.5] };
    const options = { plan, init, backend, chains: 3, warmup: draws, draws, seed: 7, warn: false };
    const [one, two] = [await sample(mixed, options), await sample(mixed, { ...options, workers: 2 })];
    expect(await usedThreads()).toBe(true);
    expect(everything(two)).toEqual(everything(one));
    const ends = [1, 2, 3].map((chain) => two.logDensity.values[chain * draws - 1]);
    expect(new Set(ends).size).toBe(3);
  });

  it("agree on a user's family with its own generator, which stays in this thread", async () => {
    const Step = defineDistribution({
      name: 'Normal',
      parameters: { from: 'real' },
      support: { kind: 'real' },
      logDensity: (x, { from }) => Normal(from, 2).logDensity(x),
      draw: (random, { from }) => from + 2 * random.normal(),
    });
    const options = { ...short, plan: [metropolis('x', { proposal: ({ x }) => Step({ from: x }) })] };
    const two = await sample(single, { ...options, workers: 2 });
    expect(await usedThreads()).toBe(false);
    expect(everything(two)).toEqual(everything(await sample(single, options)));
  });

  it('agree when the application has chosen the engine of TensorFlow.js', async () => {
    await varve.loadBackend('tfjs');
    await import('@tensorflow/tfjs-backend-cpu');
    const usual = tf.getBackend();
    onTestFinished(() => tf.setBackend(usual));
    tf.env().set('PROD', true);
    await tf.setBackend('cpu');
    const two = await sample(single, { ...short, backend: 'tfjs', workers: 2 });
    expect(await usedThreads()).toBe(false);
    expect(everything(two)).toEqual(everything(await sample(single, { ...short, backend: 'tfjs' })));
  });
});

it('passes on the precision warning of tfjs, once', async () => {
  const huge = model(
    (m) =>
      void m.derive(
        'huge',
        m
          .sample('x', Normal(0, 1), [m.axis('k', 9)])
          .exp()
          .mul(1e12)
          .sum(),
      ),
  )();
  const heard = [];
  await sample(huge, { ...short, backend: 'tfjs', workers: 2, warn: (message) => heard.push(message) });
  expect(await usedThreads()).toBe(true);
  expect(heard.filter((message) => message.includes('float32'))).toHaveLength(1);
});

it('keeps the class and message of an error', async () => {
  // No increasing pair comes from these means, which only shows when the chain draws.
  const pair = varve.axis('pair', 2);
  const ordered = (means) => varve.Ordered(Normal(varve.constant([pair], means), 1), { over: pair });
  const declared = model((m) => void m.sample('x', ordered([0, 1])))();
  const [move] = metropolis('x', { proposal: () => ordered([0, 1]) }).prepare(declared, [
    { x: Float64Array.of(0, 1) },
  ]);
  const swap = (value) => (value?.generator ? ordered([50, 0]) : value);
  const spec = Object.fromEntries(Object.entries(move.spec).map(([key, value]) => [key, swap(value)]));
  const plan = [{ kernel: 'metropolis', variables: ['x'], prepare: () => [{ ...move, spec }] }];
  const [one, two] = await Promise.all(
    [1, 2].map((workers) => sample(declared, { ...short, plan, workers }).catch((error) => error)),
  );
  await expect(usedThreads()).rejects.toBe(two);
  expect(two).toBeInstanceOf(ModelError);
  expect(two.message).toBe(one.message);
});

it('reports progress, and stops the threads if the listener throws', async () => {
  const told = [];
  await sample(single, { ...short, workers: 2, progress: (...counts) => told.push(counts) });
  expect(told.at(-1)).toEqual([20, 20]);

  const progress = (done, total) => {
    throw new RangeError(done < total ? 'midway' : 'at the end');
  };
  await expect(sample(single, { ...short, warmup: 1e12, workers: 2, progress })).rejects.toThrow('midway');
});

it('keeps its threads for the next run, and ends them when none comes', async () => {
  await sample(single, { ...short, workers: 2 });
  const first = threadIds();
  expect(first.length).toBeGreaterThan(0);
  for (let seed = 0; seed < 10; seed++) await sample(single, { ...short, seed, workers: 2 });
  expect(first).toEqual(expect.arrayContaining(threadIds()));
  await vi.waitFor(() => expect(threadIds()).toEqual([]), { timeout: 60_000 });
});
