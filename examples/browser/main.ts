// Samples a model in a web page. docs/package.md says how to bundle and serve it.
import { Gamma, model, nuts, Poisson, sample, summarise } from 'varve';

const slides = model((m, counts: number[]) => {
  const rate = m.sample('rate', Gamma({ shape: 2, rate: 0.1 }));
  m.observe('count', Poisson(rate), counts, [m.axis('slide', counts.length)]);
});

const form = document.querySelector('form')!;
const [equations, result] = ['#model', '#result'].map((selector) => document.querySelector(selector)!);

async function run(): Promise<void> {
  try {
    const text = String(new FormData(form).get('counts'));
    const declared = slides(
      text
        .split(/[\s,]+/)
        .filter(Boolean)
        .map(Number),
    );
    equations.textContent = String(declared);
    const [{ mean, sd, rhat }] = summarise(await sample(declared, { plan: [nuts('rate')], seed: 1 }));
    result.textContent = `Grains per slide: mean ${mean.toFixed(3)}, sd ${sd.toFixed(3)}, R-hat ${rhat.toFixed(3)}`;
  } catch (error) {
    result.textContent = String(error);
  }
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  void run();
});
await run();
