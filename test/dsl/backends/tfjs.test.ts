import * as tf from '@tensorflow/tfjs-core';
import { describe, expect, it, vi } from 'vitest';
import { interpret } from '../../../dsl/backends/reference/interpret.js';
import { axis, compile, constant, evaluate, input, loadBackend, logMultiset } from '../../../dsl/index.js';
import { createRandom, metropolis, model, Normal, tmcmc } from '../../../index.js';
import { KERNELS } from '../../../inference/kernels/index.js';
import { expectClose, harness, range } from './harness.js';
import { randomGraph } from './random-graph.js';

const handlers = () => ['uncaughtException', 'unhandledRejection'].map((name) => process.listeners(name));
const handlersAtStart = handlers();
const backend = await loadBackend('tfjs');
const alive = () => [tf.memory().numTensors, tf.backend().numDataIds()];

/** Runs a random graph through all its runs, and compares with the interpreter. */
function checkGraph(seed: number) {
  const { outputs, stages, runs } = randomGraph(seed);
  const program = compile({ ...outputs }, { backend, stages });
  for (const { from, values } of runs) {
    for (const [node, given] of values) program.input(node.name).set(given);
    program.run(from);
    const roots = outputs.map(({ node }) => node);
    interpret(roots, values).forEach((exact, i) => expectClose(program.output(String(i)), exact, 1e-3));
  }
  program.dispose();
}

describe('starting TensorFlow.js', () => {
  it('picks compiled kernels, and leaves the process as it was', () => {
    expect(['tensorflow', 'wasm']).toContain(tf.getBackend());
    expect(handlers()).toEqual(handlersAtStart);
  });

  it('works on the JavaScript kernels too', async () => {
    const chosen = tf.getBackend();
    await import('@tensorflow/tfjs-backend-cpu');
    tf.env().set('PROD', true);
    await tf.setBackend('cpu');
    try {
      range(15, checkGraph);
    } finally {
      await tf.setBackend(chosen);
    }
  });
});

describe('tensors', () => {
  const i = axis('i', 1000);
  const [x, y] = [input('x', [i]), input('y', [i])];
  const staged = () => compile({ out: x.exp().mul(y).log1p() }, { backend, stages: [[x], [y]] });

  it('are all gone after dispose', () => {
    const before = alive();
    range(30, checkGraph);
    expect(alive()).toEqual(before);
  });

  it('are held between runs only for a later stage, even inside a tidy', () => {
    const [before] = alive();
    const program = staged();
    tf.tidy(() => program.run());
    program.input('y').fill(1);
    program.run(1);
    expectClose(program.output('out').slice(0, 1), [Math.LN2], 1e-6);
    expect(alive()[0]).toBe(before + 1);
    program.dispose();
  });

  it('are freed as soon as they are dead', async () => {
    const long = range(50).reduce((z) => z.abs().sqrt().add(y), x);
    const program = compile({ long }, { backend });
    const { peakBytes } = await tf.profile(() => program.run());
    program.dispose();
    expect(peakBytes).toBeLessThan(8 * 4 * i.size);
  });

  it('are all gone after a kernel fails, and the next run starts afresh', () => {
    const before = alive();
    const program = staged();
    program.run();
    const failing = vi.spyOn(tf.getKernel('Log', tf.getBackend()), 'kernelFunc').mockImplementation(() => {
      throw new Error('out of memory');
    });
    expect(() => program.run(1)).toThrow('out of memory');
    failing.mockRestore();
    expect(alive()).toEqual(before);
    program.input('y').fill(1);
    program.run(1);
    expectClose(program.output('out').slice(0, 1), [Math.LN2], 1e-6);
    program.dispose();
  });

  it('do not hold the product under a sum', async () => {
    const [a, b] = [axis('a', 100), axis('b', 100)];
    const program = compile(
      {
        out: input('l', [a, i])
          .mul(input('r', [i, b]))
          .sum(i),
      },
      { backend },
    );
    const { peakBytes, kernelNames } = await tf.profile(() => program.run());
    program.dispose();
    expect(kernelNames).toContain('BatchMatMul');
    expect(peakBytes).toBeLessThan((4 * a.size * i.size * b.size) / 10);
  });
});

describe('float32', () => {
  it('does not limit a long sum, nor what is added to it', async () => {
    const { given, run } = await harness('tfjs');
    const [group, term] = [axis('group', 2), axis('term', 100_001)];
    const terms = given([term], range(term.size).fill(1000.25));
    const exact = 1000.25 * term.size;
    expect(run(terms.sum().add(given([], 0.001)))).toEqual([exact + 0.001]);
    const both = given([group, term], range(2 * term.size).fill(1000.25));
    expect(run(both.sum(term).sub(given([group], [0.001, 0.002])))).toEqual([exact - 0.001, exact - 0.002]);
  });

  it('keeps a tiny constant positive and a huge one finite', async () => {
    const { given, run } = await harness('tfjs');
    const x = given([axis('i', 2)], [0, Infinity]);
    expectClose(run(x.maximum(1e-300).minimum(1e300).log()), [-126 * Math.LN2, 128 * Math.LN2], 1e-6);
    expectClose(run(given([], 3).mul(1e-300).log()), [Math.log(3e-300)], 1e-14);
  });

  describe('is checked against float64', () => {
    const cell = axis('cell', 5000);
    const shape = input('shape', [cell]);
    const counts = constant(
      [cell],
      range(cell.size, (k) => k % 7),
    );
    async function warnings(density, values: number[]) {
      const messages: string[] = [];
      const checked = await loadBackend('tfjs', { warn: (message) => messages.push(message) });
      for (const value of values) evaluate({ density }, { backend: checked, inputs: { shape: value } });
      return messages;
    }

    it('in silence when the error is small', async () => {
      expect(await warnings(logMultiset(shape, counts).sum(), [0.3, 40])).toEqual([]);
    });

    it('with one warning when it is not', async () => {
      const cancelling = shape.add(counts).lgamma().sub(shape.lgamma()).sum();
      expect(await warnings(cancelling, [1e5, 2e5])).toEqual([expect.stringMatching(/away from.*wasm/)]);
    });

    it.each([
      ['element by element', metropolis('x')],
      ['in groups', tmcmc('x', { separately: true })],
    ])('in a step that accepts %s', async (_, step) => {
      const built = model((m) => {
        const x = m.sample('x', Normal(0, 1), [m.axis('k', 3)]);
        m.factor(
          'large',
          x
            .add(1e7)
            .lgamma()
            .sub(x.add(1e7 - 1).lgamma()),
        );
      })();
      const messages = [];
      const backend = await loadBackend('tfjs', { warn: (message) => messages.push(message) });
      const [{ kernel, spec }] = step.prepare(built, []);
      const running = KERNELS[kernel](spec, { values: { x: Float64Array.of(0.3, -1, 2) }, backend });
      const moment = { random: createRandom(1), iteration: 0, warmup: 0 };
      running.step(running.init(moment), moment, new Float64Array(running.statistics.length));
      running.dispose();
      expect(messages).toEqual([expect.stringMatching(/away from.*wasm/)]);
    });

    it('with a warning when a value leaves its range', async () => {
      const underflowing = shape.exp().add(shape.mul(2).exp()).log().sum();
      expect(await warnings(underflowing, [-200])).toEqual([expect.stringContaining('was -Infinity')]);
    });
  });
});
