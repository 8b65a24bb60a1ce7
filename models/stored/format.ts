// What a stored calibration holds. Files of every version must open for good: add fields, and never change one.
import * as z from 'zod';

export const FORMAT_VERSION = 1;

const numbers = z.custom<Float64Array>((value) => value instanceof Float64Array);
const anyNumber = z.custom<number>((value) => typeof value === 'number');
const count = z.int().min(0);
const names = z.array(z.string()).readonly();

const axis = z.object({ name: z.string(), size: count, labels: names.optional() });

/** Row-major on the chain, the draw and then `axes`; or, in a witness, on `axes` alone. */
const variable = z.object({ name: z.string(), axes: z.array(axis), values: numbers });

/** A value of every unknown, with the joint log density there. Another model or other data give another density. */
const witness = z.object({ point: z.array(variable), logDensity: anyNumber });

const kernel = z.object({
  kernel: z.string(),
  variables: names,
  label: z.string(),
  statistics: z.record(z.string(), numbers),
});

/** One call of `runChains`. */
const run = z.object({
  chains: count,
  warmup: count,
  draws: count,
  thin: count,
  seed: count,
  variables: z.array(variable),
  logDensity: numbers,
  kernels: z.array(kernel),
  witnesses: z.array(witness),
});

/** One call of `context.remember`. */
const remembered = z.object({ name: z.string(), value: z.unknown(), warnings: names });

/** What the fit made of one training site, as if it were a core sample. */
const probe = z.object({ site: z.string(), variable: z.string(), mean: anyNumber, sd: anyNumber });

const fit = z.object({
  /** One, or those that were fitted together. */
  variables: names,
  summary: z.record(z.string(), z.union([anyNumber, z.string()])),
  probes: z.array(probe),
  remembered: z.array(remembered),
  runs: z.array(run),
});

/** Each variable has its own, since a site may lack some. */
const trainingSet = z
  .object({
    variable: z.string(),
    source: z.string().optional(),
    sites: names,
    taxa: names,
    environment: z.array(z.number()),
    /** A row for each site, in the user's units. */
    abundances: numbers,
  })
  .refine(({ sites, taxa, abundances }) => abundances.length === sites.length * taxa.length);

const fingerprint = z.object({ path: z.string(), sha256: z.string() });

const fields = z.object({
  /** The release of Varve, if its command wrote the file. */
  version: z.string().optional(),
  model: z.object({
    name: z.string(),
    builtIn: z.boolean(),
    /** The user's files that make it up, those of an ensemble's members included. */
    files: z.array(fingerprint).readonly(),
  }),
  /** For the record: `options` holds its values. */
  preset: z.string().optional(),
  options: z.record(z.string(), z.unknown()),
  seed: count,
  backend: z.string(),
  /** As they were given. Each run has the values that it took. */
  sampler: z.object({ chains: count.optional(), warmup: count.optional(), draws: count.optional() }),
  training: z.array(trainingSet).min(1),
  /** Of the training sites that have one. */
  places: z.array(z.object({ site: z.string(), lat: z.number(), lon: z.number() })),
  fits: z.array(fit).min(1),
});

export const storedSchema = fields.refine(
  ({ training, fits }) =>
    JSON.stringify(fits.flatMap(({ variables }) => variables)) ===
    JSON.stringify(training.map(({ variable }) => variable)),
  { path: ['fits'] },
);

export type Stored = z.output<typeof storedSchema>;
export type StoredFit = z.output<typeof fit>;
export type StoredRun = z.output<typeof run>;
export type StoredVariable = z.output<typeof variable>;
export type Probe = z.output<typeof probe>;
