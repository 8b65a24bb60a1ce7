// Runs a family's generator over every element of a tensor.
import { ModelError } from '../errors.js';
import {
  type Axis,
  coversAxes,
  describeAxes,
  hasAxis,
  offsetsInto,
  sizeOf,
  unionAxes,
  withoutAxes,
} from '../graph/axis.js';
import type { Tensor } from '../graph/tensor.js';
import type { Random } from '../random/random.js';
import type { Domain } from './distribution.js';
import { DOMAINS } from './domain.js';

type Fill = (random: Random, out: Float64Array) => void;

/** The part of a family that says how to draw from it. */
interface Generating {
  name: string;
  eventAxes?: readonly Axis[];
  reads?: Readonly<Partial<Record<string, readonly Axis[]>>>;
  draw?(random: Random, parameters: Readonly<Record<string, number>>): number;
  prepareDraw?(parameters: Readonly<Record<string, Float64Array>>): Fill;
}

/** Where each draw finds a parameter. */
interface Source {
  key: string;
  tensor: Tensor;
  contains(value: number): boolean;
  /** The position of each draw's first element, and of its other elements from there. */
  starts: Int32Array;
  steps: Int32Array;
}

export function prepareGenerator(
  family: Generating,
  domains: Readonly<Record<string, Domain>>,
  axes: readonly Axis[],
  tensors: Readonly<Record<string, Tensor>>,
): Fill {
  const { name, eventAxes = [] } = family;
  const requireAxes = (needed: readonly Axis[]): void => {
    if (coversAxes(axes, needed)) return void unionAxes(axes, needed);
    throw new ModelError(
      `Cannot draw from ${name} on ${describeAxes(axes)}: it needs ${describeAxes(needed)}. Add the missing axes.`,
    );
  };
  requireAxes(eventAxes);
  const batch = withoutAxes(axes, eventAxes);
  const sources = Object.entries(domains).map(([key, domain]): Source => {
    const tensor = tensors[key];
    if (!tensor) throw new ModelError(`Cannot draw from ${name} without values for '${key}'.`);
    const read = family.reads?.[key] ?? [];
    requireAxes(withoutAxes(tensor.axes, read));
    // Draws may lie along an axis that each of them reads in full; that axis must not move their start.
    const apart = batch.map((each) => (hasAxis(read, each) ? { ...each, name: '' } : each));
    const [starts, steps] = [offsetsInto(tensor.axes, apart), offsetsInto(tensor.axes, read)];
    return { key, tensor, contains: DOMAINS[domain].contains, starts, steps };
  });
  if (family.draw) return numberByNumber(family.draw, sources, sizeOf(axes));
  return eventByEvent(family.prepareDraw!, sources, offsetsInto(axes, batch), offsetsInto(axes, eventAxes));
}

function numberByNumber(
  draw: NonNullable<Generating['draw']>,
  sources: readonly Source[],
  size: number,
): Fill {
  const current = Object.fromEntries(sources.map(({ key }) => [key, NaN]));
  return (random, out) => {
    for (let i = 0; i < size; i++) {
      let valid = true;
      for (const { key, tensor, contains, starts } of sources) {
        const value = tensor.values[starts[i]];
        current[key] = value;
        valid &&= contains(value);
      }
      out[i] = valid ? draw(random, current) : NaN;
    }
  };
}

function eventByEvent(
  prepareDraw: NonNullable<Generating['prepareDraw']>,
  sources: readonly Source[],
  outStarts: Int32Array,
  outSteps: Int32Array,
): Fill {
  const buffers = sources.map(({ steps }) => new Float64Array(steps.length));
  const draw = prepareDraw(Object.fromEntries(sources.map(({ key }, s) => [key, buffers[s]])));
  const event = new Float64Array(outSteps.length);
  return (random, out) => {
    for (let i = 0; i < outStarts.length; i++) {
      let valid = true;
      for (let s = 0; s < sources.length; s++) {
        const { tensor, contains, starts, steps } = sources[s];
        for (let k = 0; k < steps.length; k++) {
          buffers[s][k] = tensor.values[starts[i] + steps[k]];
          valid &&= contains(buffers[s][k]);
        }
      }
      if (valid) draw(random, event);
      else event.fill(NaN);
      for (let k = 0; k < event.length; k++) out[outStarts[i] + outSteps[k]] = event[k];
    }
  };
}
