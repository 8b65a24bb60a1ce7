// Optimal scaling on independent normals, whose limits are known for both walks.
import { Matrix, solve } from 'ml-matrix';
import { expect, it } from 'vitest';
import normals from '../../examples/normals.js';
import { compareSamplers, metropolis, tmcmc } from '../../index.js';

const SCALES = [0.15, 0.19, 0.23, 0.27, 0.31, 0.35];
const REPEAT = 50;

/**
 * The least-squares parabola in the root of the scale, from the constant up. On the exact limiting curves its peak is
 * within 0.013 of the best acceptance; one in the scale itself is off by up to 0.023.
 */
const parabola = (values) =>
  solve(
    new Matrix(SCALES.map((scale) => [1, Math.sqrt(scale), scale])),
    Matrix.columnVector(values),
  ).to1DArray();

it.each([
  ['Metropolis', (scale) => metropolis('x', { block: true, scale, repeat: REPEAT }), 0.234, 0.03],
  // Its efficiency is flatter about the peak, so the peak is less well placed.
  ['TMCMC', (scale) => tmcmc('x', { scale, repeat: REPEAT }), 0.439, 0.04],
])(
  'in 100 dimensions, the scale of %s that jumps furthest has the known acceptance',
  async (name, step, rate, within) => {
    const length = { warmup: 40, draws: process.env.VARVE_LONG ? 4000 : 800, thin: 1 };
    const contenders = SCALES.map((scale) => ({ name: String(scale), plan: [step(scale)], length }));
    let ticks = 0;
    const options = { chains: 1, seeds: 1, clock: () => ticks++ };
    const { plans } = await compareSamplers(normals({ dimension: 100 }), contenders, options);

    const [, slope, bend] = parabola(plans.map(({ figures }) => figures.jump));
    const best = -slope / (2 * bend);
    const [a, b, c] = parabola(plans.map(({ figures }) => figures.acceptance));
    const acceptance = a + b * best + c * best ** 2;
    if (process.env.VARVE_LONG)
      console.log(`${name}: scale ${(best ** 2).toFixed(3)}, acceptance ${acceptance.toFixed(3)}`);
    expect(bend).toBeLessThan(0);
    expect(Math.abs(acceptance - rate)).toBeLessThan(within);
  },
);
