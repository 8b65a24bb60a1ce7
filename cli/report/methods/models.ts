// Models, schemes and their settings in words.
import { rounded } from '../../../models/wording.js';
import type { Fields } from '../record.js';
import type { Cite, Paper } from './references.js';

type Described = Readonly<Record<string, readonly [words: string, ...papers: Paper[]]>>;

const CALIBRATIONS: Described = {
  wa: ['weighted averaging', 'birks', 'terBraak'],
  wapls: ['weighted averaging partial least squares', 'terBraak'],
  pls: ['partial least squares', 'terBraak'],
  mat: ['the modern analogue technique', 'overpeck'],
  bumper: ['the Bayesian transfer function BUMPER', 'holden'],
  bummer: ['the Bayesian multinomial response model Bummer', 'vasko', 'holmstrom'],
  spatiotemporal: ['a Bayesian spatiotemporal model with Gaussian responses', 'holmstrom'],
  'zim-dp': ['a zero-inflated multinomial model with Dirichlet-process responses', 'mukhopadhyay'],
  ensemble: ['a weighted ensemble of calibrations'],
};

const WALKS: Described = {
  nig: ['a normal-inverse Gaussian random walk', 'parnell'],
  brownian: ['a Brownian random walk'],
  smooth: ['a random walk whose steps have an sd proportional to their length', 'holmstrom'],
};

const ENSEMBLE_MEMBERS = ['wapls', 'bumper', 'mat'];

export const fieldsOf = (value: unknown): Fields =>
  typeof value === 'object' && value !== null ? (value as Fields) : {};

export const listOf = (value: unknown): Fields[] => (Array.isArray(value) ? value.map(fieldsOf) : []);

/** `a, b and c`. */
export const inWords = (items: readonly string[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');

function describe(table: Described, name: string, cite: Cite): string {
  if (!Object.hasOwn(table, name)) return `the custom model ${name}`;
  const [words, ...papers] = table[name];
  return words + cite(...papers);
}

export const walkWords = (name: unknown, cite: Cite): string => describe(WALKS, String(name), cite);

/** `fit` has a `model` and its `options`. With `custom`, it came from a file, whatever its name. */
export function calibrationWords({ model, options }: Fields, cite: Cite, custom = false): string {
  const words = describe(custom ? {} : CALIBRATIONS, String(model), cite);
  if (custom || model !== 'ensemble') return words;
  const members = [fieldsOf(options).members ?? ENSEMBLE_MEMBERS]
    .flat()
    .flatMap((each) => String(each).split(','));
  const names = members.map((member) => member.split(':')[0]).filter((name) => !name.includes('='));
  return `a weighted ensemble of ${inWords([...new Set(names)].map((name) => describe(CALIBRATIONS, name, cite)))}`;
}

function valueWords(value: unknown, exact: boolean): string {
  if (typeof value === 'number') return exact ? String(value) : rounded(value);
  if (!Array.isArray(value)) return typeof value === 'object' ? JSON.stringify(value) : String(value);
  return value.length > 10
    ? `${value.length} values`
    : `(${value.map((each) => valueWords(each, exact)).join(', ')})`;
}

/** `eta = 0.5, threshold = 2`. What was chosen is `exact`, and what was found is rounded. */
export const settingWords = (settings: unknown, exact = true): string =>
  Object.entries(fieldsOf(settings))
    .map(([name, value]) => `${name} = ${valueWords(value, exact)}`)
    .join(', ');

export function schemeWords({ scheme, strict, folds, group, h, cycles }: Fields, cite: Cite): string {
  if (scheme === 'kfold') return `${folds}-fold cross-validation`;
  if (scheme === 'group') return `cross-validation that leaves out each ${group} in turn`;
  if (scheme === 'h-block') return `h-block cross-validation with h = ${h} km`;
  if (scheme === 'bootstrap') return `${cycles} bootstrap cycles${cite('birks')}`;
  if (scheme === 'irmcmc')
    return `leave-one-out importance-resampling MCMC${cite('bhattacharya', 'mukhopadhyay')}`;
  return `leave-one-out cross-validation${strict ? ' with a whole new fit for each site' : ''}`;
}
