// For a longer search, set VARVE_GRAPHS to the number of graphs, and VARVE_FIRST_GRAPH to the first seed.
import { describe, expect, it } from 'vitest';
import { interpret } from '../../../dsl/backends/reference/interpret.js';
import { ELEMENTWISE } from '../../../dsl/graph/elementwise.js';
import { sizeOf } from '../../../dsl/graph/axis.js';
import { topologicalOrder } from '../../../dsl/graph/traverse.js';
import { compile, constant, type Expr, gradient, loadBackend } from '../../../dsl/index.js';
import { BACKENDS, expectClose, range, total } from './harness.js';
import { listing, type RandomGraph, randomGraph } from './random-graph.js';

const first = Number(process.env.VARVE_FIRST_GRAPH ?? 0);
const seeds = range(Number(process.env.VARVE_GRAPHS ?? 120), (i) => first + i);
const nodes = (expressions: Expr[]) => expressions.map(({ node }) => node);
/** Rounding errors may grow this much on the way through a graph. */
const GROWTH = 200;

/** Each output after each run. */
async function runAll(name: string, outputs: Expr[], { stages, runs }: RandomGraph) {
  const program = compile({ ...outputs }, { backend: await loadBackend(name), stages });
  try {
    return runs.map(({ from, values }) => {
      for (const [input, given] of values) program.input(input.name).set(given);
      program.run(from);
      return outputs.map((_, i) => program.output(String(i)).slice());
    });
  } finally {
    program.dispose();
  }
}

/** Runs a check on each seed's case, and reports the smallest graph that fails. */
async function forEach<Case extends { graph: RandomGraph }>(cases: Case[], check: (each: Case) => unknown) {
  const failures = [];
  for (const [i, each] of cases.entries()) {
    try {
      await check(each);
    } catch (error) {
      failures.push({ seed: seeds[i], error, text: listing(nodes(each.graph.outputs)) });
    }
  }
  const [least] = failures.toSorted((a, b) => a.text.length - b.text.length);
  if (!least) return;
  const failed = failures.map(({ seed }) => seed).join(', ');
  expect.fail(`Seeds ${failed} fail. Seed ${least.seed}: ${least.error.stack}\n${least.text}`);
}

describe('random graphs', () => {
  const cases = seeds.map((seed) => {
    const graph = randomGraph(seed);
    return { graph, expected: graph.runs.map(({ values }) => interpret(nodes(graph.outputs), values)) };
  });

  it.skipIf(seeds.length < 100)('use every operation, and scans inside scans', () => {
    const all = cases.flatMap(({ graph }) => topologicalOrder(nodes(graph.outputs)));
    const structural = ['broadcast', 'rename', 'sum', 'take', 'scatter', 'cholesky', 'solve', 'scan'];
    const used = [...new Set(all.map((node) => node.fn ?? node.op))];
    expect(used).toEqual(expect.arrayContaining([...Object.keys(ELEMENTWISE), ...structural]));
    const inner = all.flatMap((node) => topologicalOrder(node.step?.results ?? []));
    expect(inner.map(({ op }) => op)).toContain('scan');
  });

  it.each(BACKENDS)('compiled for $name agree with the graph as written', ({ name, tolerance }) =>
    forEach(cases, async ({ graph, expected }) => {
      const actual = (await runAll(name, graph.outputs, graph)).flat();
      expected.flat().forEach((values, i) => expectClose(actual[i], values, GROWTH * tolerance));
    }),
  );
});

/** A scalar made of a graph's outputs, and its slope along a random direction in each input. */
function slopesOf(seed: number) {
  const graph = randomGraph(seed, true);
  const noise = (axes) => range(sizeOf(axes), () => 2 * graph.random() - 1);
  const scalar = graph.outputs
    .map((x) => x.mul(constant(x.axes, noise(x.axes))).sum())
    .reduce((a, b) => a.add(b));
  const [{ values }] = graph.runs;
  const inputs = graph.stages.flat();
  const size = total(interpret(nodes(graph.outputs), values).flatMap((each) => [...each].map(Math.abs)));
  const [centre] = interpret([scalar.node], values)[0];
  const step = 1e-6;
  const slopes = inputs.map(({ node }) => {
    const direction = noise(node.axes);
    const [down, up] = [-step, step].map((by) => {
      const moved = values.get(node).map((value, i) => value + by * direction[i]);
      return (interpret([scalar.node], new Map([...values, [node, moved]]))[0][0] - centre) / by;
    });
    const slope = (down + up) / 2;
    // Rounding in the differences, and curvature or a kink between them.
    const error = 1e-8 * size + 1e-7 + Math.abs(up - down);
    return { direction, slope, error };
  });
  return { graph, scalar, inputs, slopes };
}

describe('gradients of random graphs', () => {
  const cases = seeds.map(slopesOf);

  it('have sharp finite differences to be compared with', () => {
    const slopes = cases.flatMap((each) => each.slopes).filter(({ slope }) => slope !== 0);
    const sharp = slopes.filter(({ slope, error }) => error < 1e-3 * Math.abs(slope));
    expect(sharp.length).toBeGreaterThan(0.8 * slopes.length);
  });

  it.each(BACKENDS)('agree with finite differences on $name', ({ name, tolerance }) =>
    forEach(cases, async ({ graph, scalar, inputs, slopes }) => {
      const derivatives = gradient(scalar, inputs).map((each, i) => each.broadcast(inputs[i].axes));
      const [actual] = await runAll(name, derivatives, graph);
      slopes.forEach(({ direction, slope, error }, i) => {
        const terms = direction.map((weight, k) => weight * actual[i][k]);
        const rounding = GROWTH * tolerance * (1 + total(terms.map(Math.abs)));
        expectClose([total(terms) - slope], [0], error + rounding);
      });
    }),
  );
});
