// A joint-distribution test (Geweke 2004) for any small model and plan.
//
// If a plan leaves the posterior invariant, then alternating it with fresh draws of the data leaves the joint
// distribution of unknowns and data invariant. Many short runs of that, each from its own exact draw of the
// joint, are compared with direct draws. The runs are independent, so the errors hold whatever the autocorrelation.
//
//   expect(geweke(built, [nuts('a', 'b')]).worst).toBeLessThan(GEWEKE_LIMIT);
//   expect(geweke(built, [nuts('a', 'b')], { dropJacobians: true }).worst).toBeGreaterThan(GEWEKE_LIMIT);
//
// Declare the data with m.observe and any valid values. Priors must be proper, and the data weak, or runs move slowly.
import { wasm } from '../../dsl/backends/wasm/index.js';
import { input } from '../../dsl/expression.js';
import { elementName, sizeOf } from '../../dsl/graph/axis.js';
import { dependsOn } from '../../dsl/model/dependence.js';
import { drawer, reader } from '../../dsl/model/draw.js';
import { createModel } from '../../dsl/model/model.js';
import { mapParameters, replaced } from '../../dsl/model/simulate.js';
import { sumOf, termsOf } from '../../dsl/model/terms.js';
import { ofKind } from '../../dsl/model/variable.js';
import { createRandom } from '../../dsl/random/random.js';
import { unknowns } from '../../inference/conditional/block.js';
import { colour } from '../../inference/conditional/elementwise.js';
import { movingParts, termsTouching } from '../../inference/conditional/touched.js';
import { KERNELS } from '../../inference/kernels/index.js';
import { checkPlan } from '../../inference/plan/step.js';

/** With the default 200 runs, a right sampler exceeds this in about 1 score in 200,000. */
export const GEWEKE_LIMIT = 4.7;

/** Beyond this many quantities, only neighbours' products are scored. */
const MOST_PAIRED = 16;

/** The model with its observed variables as sampled ones, so that they can change without compiling again. */
function withFreeData(model) {
  const [factor] = ofKind(model.variables, 'factor');
  if (factor) throw new Error(`geweke cannot draw from the factor '${factor.name}'.`);
  const inputs = new Map(
    ofKind(model.variables, 'observed').map(({ name, axes, value }) => [value.node, input(name, axes).node]),
  );
  const free = (value) => replaced(value, inputs);
  const variables = model.variables.map((variable) => {
    if (!variable.distribution) return { ...variable, value: free(variable.value) };
    const { name, axes, kind, value } = variable;
    let distribution = mapParameters(variable.distribution, free);
    const { support, parameters } = distribution;
    if (kind === 'observed' && support.kind === 'counts' && support.total === undefined)
      distribution = distribution.withParameters({ ...parameters, total: value.sum(support.over) });
    return { kind: 'sampled', name, axes, value: free(value), distribution };
  });
  return createModel(variables, model.axes);
}

/** The moves, with every Block or Colouring in their specs made again from the densities alone. */
function withoutJacobians(model, moves) {
  let found = false;
  function visit(part) {
    if (Array.isArray(part)) return part.map(visit);
    if (!part || Object.getPrototypeOf(part) !== Object.prototype || 'logDensityInside' in part) return part;
    if (part.block && part.ranked) return { ...part, ...colour(visit(part.block)) };
    if (!part.members || !part.terms) {
      const entries = Object.entries(part).map(([key, value]) => [key, visit(value)]);
      return entries.some(([key, value]) => value !== part[key]) ? Object.fromEntries(entries) : part;
    }
    found = true;
    const names = part.members.map(({ name }) => name);
    const values = new Map(
      part.members.map(({ name, value }) => [model.variable(name).value.node, value.node]),
    );
    const terms = movingParts(
      termsTouching(model, unknowns(model, names), []).map(({ logDensity }) => replaced(logDensity, values)),
      part.members.map(({ free }) => free),
    );
    return { ...part, terms };
  }
  const changed = moves.map((move) => ({ ...move, spec: visit(move.spec) }));
  if (!found) throw new Error('No move of the plan holds a Block, so there is no Jacobian to drop.');
  return changed;
}

/** Bounded functions of the quantities, so that heavy tails do no harm: each one, its square, and products. */
function scoresOf(labels, pilot) {
  const standards = labels.map((_, i) => {
    const sorted = Float64Array.from(pilot, (row) => row[i]).sort();
    const [low, centre, high] = [0.16, 0.5, 0.84].map((p) => sorted[Math.floor(p * sorted.length)]);
    return { centre, spread: high - low || 1 };
  });
  const pairs = labels.flatMap((_, i) =>
    labels.flatMap((_, j) => (j >= i && (labels.length <= MOST_PAIRED || j <= i + 1) ? [[i, j]] : [])),
  );
  const squashed = new Float64Array(labels.length);
  return {
    names: [...labels, ...pairs.map(([i, j]) => `${labels[i]} * ${labels[j]}`)],
    addTo(sums, row) {
      for (let i = 0; i < row.length; i++) {
        squashed[i] = Math.tanh((row[i] - standards[i].centre) / standards[i].spread);
        sums[i] += squashed[i];
      }
      for (let p = 0; p < pairs.length; p++)
        sums[row.length + p] += squashed[pairs[p][0]] * squashed[pairs[p][1]];
    },
  };
}

function meanAndError(rows, s) {
  const mean = rows.reduce((sum, row) => sum + row[s], 0) / rows.length;
  const squares = rows.reduce((sum, row) => sum + (row[s] - mean) ** 2, 0);
  return [mean, Math.sqrt(squares / (rows.length - 1) / rows.length)];
}

/**
 * Returns `z`, a z-score by name for the unknowns, the derived variables, the log likelihood and their products;
 * `worst`, the largest in size, with its name in `where`; and `moved`, the share of iterations that changed each
 * unknown. It throws if an element never moves, since standing still is invariant too.
 *
 * `plan` is a list of steps for the unknowns. Kernels adapt for `warmup` iterations, and are frozen in the `runs`
 * runs of `length` iterations. A fault shows in full only if `length` is well above the autocorrelation time.
 */
export function geweke(
  model,
  plan,
  { seed = 1, warmup = 300, runs = 200, length = 50, backend = wasm, dropJacobians = false } = {},
) {
  checkPlan(model, plan);
  const free = withFreeData(model);
  const all = ofKind(free.variables, 'sampled');
  const data = all.filter(({ name }) => model.variable(name).kind === 'observed');
  const hidden = all.filter((each) => !data.includes(each));
  const late = hidden.find(({ distribution }) =>
    Object.values(distribution.parameters).some((parameter) => dependsOn(parameter, data)),
  );
  if (late)
    throw new Error(`geweke cannot redraw the data, because the prior of '${late.name}' depends on them.`);

  const random = createRandom(seed, 'geweke');
  const values = Object.fromEntries(all.map(({ name, axes }) => [name, new Float64Array(sizeOf(axes))]));
  const drawers = new Map(all.map((each) => [each, drawer(each.distribution, each.axes)]));
  const draw = (variables) => {
    for (const each of variables) drawers.get(each).draw(values, random, values[each.name]);
  };
  const starts = Array.from({ length: 4 }, () => (draw(all), structuredClone(values)));
  const prepared = plan.flatMap((step) => step.prepare(free, starts));
  const running = (dropJacobians ? withoutJacobians(free, prepared) : prepared).map((move) => {
    const { kernel: name, spec, repeat = 1 } = move;
    const kernel = KERNELS[name](spec, { values, backend });
    const moment = { random, iteration: 0, warmup: warmup * repeat };
    return {
      kernel,
      repeat,
      moment,
      state: kernel.init(moment),
      report: new Float64Array(kernel.statistics.length),
    };
  });
  function update() {
    for (const { kernel, repeat, moment, state, report } of running)
      for (let r = 0; r < repeat; r++, moment.iteration++) kernel.step(state, moment, report);
  }

  const likelihood = termsOf(free.variables).filter(({ variable }) => data.includes(variable));
  const watched = Object.fromEntries([
    ...[...hidden, ...ofKind(free.variables, 'derived')].map(({ name, value }) => [name, value]),
    ['log likelihood', sumOf(likelihood.map(({ logDensity }) => logDensity.sum()))],
  ]);
  const watcher = reader(watched);
  const outputs = Object.keys(watched).map((name) => watcher.output(name));
  const labels = Object.entries(watched).flatMap(([name, { axes }]) =>
    Array.from({ length: sizeOf(axes) }, (_, i) => elementName(name, axes, i)),
  );
  const row = new Float64Array(labels.length);
  function observe() {
    watcher.run(values);
    outputs.reduce((at, output) => (row.set(output, at), at + output.length), 0);
    return row;
  }

  try {
    const scores = scoresOf(
      labels,
      Array.from({ length: 200 }, () => (draw(all), observe().slice())),
    );
    const averages = (begin, advance) =>
      Array.from({ length: runs }, () => {
        const sums = new Float64Array(scores.names.length);
        begin();
        for (let i = 0; i < length; i++) scores.addTo(sums, advance());
        return sums.map((sum) => sum / length);
      });
    const direct = averages(
      () => {},
      () => (draw(all), observe()),
    );

    for (let i = 0; i < warmup; i++) {
      draw(data);
      update();
    }
    const changes = hidden.map(({ name }) => ({
      name,
      last: values[name].slice(),
      counts: values[name].map(() => 0),
    }));
    const successive = averages(
      () => draw(hidden),
      () => {
        draw(data);
        for (const { name, last } of changes) last.set(values[name]);
        update();
        for (const { name, last, counts } of changes)
          for (let i = 0; i < last.length; i++)
            counts[i] += Math.abs(last[i] - values[name][i]) > 1e-12 * Math.abs(last[i]);
        return observe();
      },
    );
    const stuck = changes.find(({ counts }) => counts.includes(0));
    if (stuck && !dropJacobians) throw new Error(`The plan never moved an element of '${stuck.name}'.`);

    const z = scores.names.map((name, s) => {
      const [[a, errorA], [b, errorB]] = [meanAndError(successive, s), meanAndError(direct, s)];
      return [name, Math.abs(a - b) < 1e-12 ? 0 : (a - b) / Math.hypot(errorA, errorB)];
    });
    const size = ([, score]) => (Number.isNaN(score) ? Infinity : Math.abs(score));
    const worst = z.reduce((a, b) => (size(b) > size(a) ? b : a));
    const share = (counts) => counts.reduce((sum, count) => sum + count) / (counts.length * runs * length);
    return {
      z: Object.fromEntries(z),
      worst: size(worst),
      where: worst[0],
      moved: Object.fromEntries(changes.map(({ name, counts }) => [name, share(counts)])),
    };
  } finally {
    [watcher, ...drawers.values(), ...running.map(({ kernel }) => kernel)].forEach((each) => each.dispose());
  }
}
