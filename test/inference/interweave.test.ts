import { expect, it } from 'vitest';
import { Gamma, LogNormal, model, Normal, Poisson } from '../../dsl/index.js';
import { gibbs, interweave, metropolis, nuts, sample } from '../../inference/index.js';
import { geweke, GEWEKE_LIMIT } from './geweke.js';

const ponds = model((m) => {
  const pond = m.axis('pond', 3);
  const level = m.sample('level', Normal(0, 0.5));
  const sd = m.sample('sd', Gamma({ shape: 4, rate: 8 }));
  const rate = m.sample('rate', LogNormal({ meanlog: level, sdlog: sd }), [pond]);
  m.observe('count', Poisson(m.derive('expected', rate.mul(2))), [1, 0, 3]);
})();

const change = {
  hold: 'rate',
  to: (rate, v) => rate.log().sub(v.level).div(v.sd),
  from: (z, v) => z.mul(v.sd).add(v.level).exp(),
};
const run = (step) => sample(ponds, { plan: [metropolis('rate', 'level', 'sd'), step], warn: false });

it.each([metropolis, nuts])('keeps the joint distribution around a step', (step) => {
  const plan = [metropolis('rate'), interweave(step('level', 'sd'), change)];
  expect(geweke(ponds, plan, { length: 25 }).worst).toBeLessThan(GEWEKE_LIMIT);
});

it('refuses changes that are not inverse, or not element by element', async () => {
  const around = (changes) => run(interweave(metropolis('sd'), { ...change, ...changes }));
  await expect(around({ from: (z) => z.exp() })).rejects.toThrow(/inverse of the other/);
  await expect(around({ to: (rate) => rate.sub(rate.mean()) })).rejects.toThrow(/same element/);
  await expect(around({ to: (rate, v) => rate.div(v.rate) })).rejects.toThrow(/no other variable 'rate'/);
  expect(() => interweave(gibbs('rate'), change)).toThrow(/cannot hold 'rate'/);
});
