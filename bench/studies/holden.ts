// Holden et al. (2017), Figure 2 and the figures of section 3.2. A replicate has new taxa for each assemblage type.
import {
  bumper,
  crossValidate,
  posteriorSd,
  simulateDesign,
  type TrainingSet,
  wapls,
} from '../../models/index.js';
import { keepSites } from '../../models/run.js';
import { quiet } from './components.js';
import { type Figures, mean, sd, type Study } from './study.js';

/** How many training sets there are of each size. The paper cuts them from 10,000 sites, and we from 2,000. */
const ENSEMBLES = [
  { sites: 25, sets: 12 },
  { sites: 100, sets: 4 },
  { sites: 250, sets: 2 },
  { sites: 1000, sets: 2 },
];
const SITES = 2000;
const TYPES = [1, 2, 3];
/** BUMPER is run in this many replicates. */
const WITH_BUMPER = 3;
const BUMPERS = { BUMPER: {}, 'BUMPER eta=0': { eta: 0, threshold: 0 } };

const pointName = (type: number, sites: number): string => `Type ${type}, ${sites} sites`;

async function bumperFigures(point: string, training: TrainingSet): Promise<Figures> {
  const figures: Figures = {};
  for (const [name, options] of Object.entries(BUMPERS)) {
    const { performance, posteriors } = await crossValidate(bumper, training, { options, warn: quiet });
    figures[`${point}, ${name} RMSEP`] = performance.rmsep;
    figures[`${point}, ${name} uncertainty`] = mean(
      posteriors.flatMap((each) => (each ? [posteriorSd(each)] : [])),
    );
  }
  return figures;
}

async function typeFigures(type: number, seed: number, withBumper: boolean): Promise<Figures> {
  const settings = { preset: `type-${type}`, sites: SITES, seed: seed + type, warn: quiet };
  const { training, summary } = await simulateDesign('holden', settings);
  const figures = {
    [`Type ${type}, richness`]: summary.richness,
    [`Type ${type}, beta_N`]: summary.abundanceScale,
  };
  for (const { sites, sets } of ENSEMBLES) {
    const members = Array.from({ length: sets }, (_, set) =>
      keepSites(training, (i) => Math.floor(i / sites) === set),
    );
    const errors: number[] = [];
    for (const member of members) {
      const { performance } = await crossValidate(wapls, member, { options: { components: 1 }, warn: quiet });
      errors.push(performance.rmsep);
    }
    const point = pointName(type, sites);
    figures[`${point}, sampling density`] = (summary.richness * sites) / training.taxa.length;
    figures[`${point}, WAPLS1 RMSEP`] = mean(errors);
    figures[`${point}, WAPLS1 sd`] = sd(errors);
    // The paper takes the first member within 0.1 of the mean, which a small ensemble may lack.
    const gaps = errors.map((error) => Math.abs(error - mean(errors)));
    if (withBumper)
      Object.assign(figures, await bumperFigures(point, members[gaps.indexOf(Math.min(...gaps))]));
  }
  return figures;
}

/** What the text says of the twelve points together. */
function overall(figures: Figures, withBumper: boolean): Figures {
  const at = (types: readonly number[], quantity: string): number[] =>
    types.flatMap((type) => ENSEMBLES.map(({ sites }) => figures[`${pointName(type, sites)}, ${quantity}`]));
  const percent = (above: number[], below: number[]): number[] =>
    above.map((value, i) => (100 * value) / below[i]);
  const reductions = percent(at([2, 3], 'WAPLS1 RMSEP'), at([1, 1], 'WAPLS1 RMSEP')).map(
    (share) => 100 - share,
  );
  const found: Figures = {
    'Types 2 and 3, least reduction %': Math.min(...reductions),
    'Types 2 and 3, greatest reduction %': Math.max(...reductions),
  };
  if (!withBumper) return found;
  for (const name of Object.keys(BUMPERS)) {
    const shares = percent(at(TYPES, `${name} uncertainty`), at(TYPES, `${name} RMSEP`));
    found[`${name}, uncertainty as % of RMSEP, mean`] = mean(shares);
    found[`${name}, uncertainty as % of RMSEP, sd`] = sd(shares);
  }
  const shares = percent(at(TYPES, 'BUMPER eta=0 RMSEP'), at(TYPES, 'BUMPER RMSEP'));
  return { ...found, 'BUMPER eta=0, reduction of RMSEP %': 100 - mean(shares) };
}

export const holdenStudy: Study = {
  title: 'Holden et al. (2017)',
  replicates: 19,
  // Those that the text states. None is read off the plot.
  published: {
    'Type 1, richness': '5.7',
    'Type 2, richness': '18.3',
    'Type 3, richness': '6.4',
    'Type 1, beta_N': '40',
    'Type 2, beta_N': '9',
    'Type 3, beta_N': '30',
    'Type 1, 25 sites, sampling density': '1.4',
    'Type 1, 250 sites, sampling density': '14',
    'Type 1, 1000 sites, sampling density': '57',
    'Type 1, 25 sites, WAPLS1 RMSEP': '16.8',
    'Type 1, 25 sites, WAPLS1 sd': '3.3',
    'Type 1, 1000 sites, WAPLS1 RMSEP': '10.0',
    'Type 1, 1000 sites, WAPLS1 sd': '0.2',
    'Types 2 and 3, least reduction %': '37',
    'Types 2 and 3, greatest reduction %': '52',
    'BUMPER, uncertainty as % of RMSEP, mean': '151',
    'BUMPER, uncertainty as % of RMSEP, sd': '21',
    'BUMPER eta=0, uncertainty as % of RMSEP, mean': '112',
    'BUMPER eta=0, uncertainty as % of RMSEP, sd': '17',
    'BUMPER eta=0, reduction of RMSEP %': '10',
  },
  async replicate(seed, index) {
    const figures: Figures = {};
    for (const type of TYPES) Object.assign(figures, await typeFigures(type, seed, index < WITH_BUMPER));
    return { ...figures, ...overall(figures, index < WITH_BUMPER) };
  },
};
