// The draws of a run, to store and back. They are matched to a model by names and labels, never by position.
import { type Axis, axis, type Model, type Tensor } from '../../dsl/index.js';
import { defaultPlan, sample, type SampleOptions, type Samples } from '../../inference/index.js';
import type { StoredRun, StoredVariable } from './format.js';

/** Says what differs from the stored fit. */
export type Changed = (difference: string) => Error;

/** Far above what another order of summation gives. */
const DENSITY_TOLERANCE = 1e-9;

const unknownsOf = ({ variables }: Model): string[] =>
  variables.flatMap(({ kind, name }) => (kind === 'sampled' ? [name] : []));

const sizeOf = (axes: readonly { size: number }[]): number => axes.reduce((all, { size }) => all * size, 1);

function variableOf(samples: Samples, name: string): StoredVariable {
  const { axes, values } = samples.get(name);
  return { name, axes: axes.slice(2).map(({ name, size, labels }) => ({ name, size, labels })), values };
}

/** The first and the last draw. Where some unknown was not recorded, two very short chains give whole points. */
async function witnessesOf(samples: Samples, options: SampleOptions): Promise<StoredRun['witnesses']> {
  const { model } = samples;
  const record = unknownsOf(model);
  const { plan, init, seed, backend } = options;
  const whole = record.every((name) => samples.names.includes(name))
    ? samples
    : await sample(model, { plan, init, seed, backend, record, chains: 2, warmup: 0, draws: 1, warn: false });
  return [0, whole.chains * whole.draws - 1].map((row) => {
    const point = record.map((name) => {
      const { axes, values } = variableOf(whole, name);
      return { name, axes, values: values.slice(row * sizeOf(axes), (row + 1) * sizeOf(axes)) };
    });
    return {
      point,
      logDensity: model.logDensity(Object.fromEntries(point.map((each) => [each.name, each.values]))),
    };
  });
}

export async function storeRun(samples: Samples, options: SampleOptions): Promise<StoredRun> {
  const { chains, warmup, draws, thin, seed } = samples;
  return {
    ...{ chains, warmup, draws, thin, seed },
    variables: samples.names.map((name) => variableOf(samples, name)),
    logDensity: samples.logDensity.values,
    kernels: samples.kernels.map(({ kernel, variables, label, statistics }) => ({
      kernel,
      variables,
      label,
      statistics: Object.fromEntries(Object.entries(statistics).map(([name, { values }]) => [name, values])),
    })),
    witnesses: await witnessesOf(samples, options),
  };
}

/** For each element on `axes`, its place among the stored ones; nothing if the two are not the same elements. */
function placesOf(stored: StoredVariable['axes'], axes: readonly Axis[]): number[] | undefined {
  if (stored.length !== axes.length) return undefined;
  let places = [0];
  for (const { name, size, labels } of axes) {
    const at = stored.findIndex((each) => each.name === name && each.size === size);
    if (at < 0) return undefined;
    const indexOf = new Map(stored[at].labels?.map((label, index) => [label, index]));
    const indices = Array.from({ length: size }, (_, i) => (labels ? (indexOf.get(labels[i]) ?? -1) : i));
    if (indices.includes(-1)) return undefined;
    const stride = sizeOf(stored.slice(at + 1));
    places = places.flatMap((place) => indices.map((index) => place + stride * index));
  }
  return places;
}

/** `rows` values of one of the model's variables, in the model's own layout. */
function valuesOf(
  model: Model,
  name: string,
  among: readonly StoredVariable[],
  rows: number,
  changed: Changed,
): Float64Array {
  const stored = among.find((each) => each.name === name);
  if (!stored) throw changed(`the file holds no draws of '${name}'`);
  const places = placesOf(stored.axes, model.variable(name).axes);
  if (!places || stored.values.length !== rows * places.length) throw changed(`'${name}' has other elements`);
  if (places.every((place, i) => place === i)) return stored.values;
  const { length } = places;
  return stored.values.map((_, i, values) => values[i - (i % length) + places[i % length]]);
}

function checkWitnesses(model: Model, { witnesses }: StoredRun, changed: Changed): void {
  const unknowns = unknownsOf(model);
  for (const { point, logDensity } of witnesses) {
    const lost = point.find(({ name }) => !unknowns.includes(name));
    if (lost) throw changed(`it no longer has the unknown '${lost.name}'`);
    const now = model.logDensity(
      Object.fromEntries(unknowns.map((name) => [name, valuesOf(model, name, point, 1, changed)])),
    );
    if (
      Object.is(now, logDensity) ||
      Math.abs(now - logDensity) <= DENSITY_TOLERANCE * (1 + Math.abs(logDensity))
    )
      continue;
    throw changed(`its log density at a stored point is ${now}, and was ${logDensity}`);
  }
}

/** What `sample` gave, once the model is shown to be the one that it was given. */
export function restoreRun(run: StoredRun, model: Model, options: SampleOptions, changed: Changed): Samples {
  checkWitnesses(model, run, changed);
  const { chains, warmup, draws, thin, seed } = run;
  const leading = [axis('chain', chains), axis('draw', draws)];
  const wanted = options.record ?? run.variables.map(({ name }) => name);
  const names = model.variables.map(({ name }) => name).filter((name) => wanted.includes(name));
  const tensors = new Map<string, Tensor>();
  for (const name of names) {
    const values = valuesOf(model, name, run.variables, chains * draws, changed);
    tensors.set(name, { axes: [...leading, ...model.variable(name).axes], values });
  }
  return {
    ...{ model, plan: options.plan ?? defaultPlan(model), chains, warmup, draws, thin, seed, names },
    get(name) {
      if (!tensors.has(name)) throw changed(`the file holds no draws of '${name}'`);
      return tensors.get(name)!;
    },
    logDensity: { axes: leading, values: run.logDensity },
    kernels: run.kernels.map((kernel) => ({
      ...kernel,
      evaluations: 0,
      statistics: Object.fromEntries(
        Object.entries(kernel.statistics).map(([name, values]) => [name, { axes: leading, values }]),
      ),
    })),
  };
}
