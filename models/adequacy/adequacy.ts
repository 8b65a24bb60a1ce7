// The test of Mukhopadhyay & Bhattacharya's sections 6, 9 and S-3. A measure of the observed values is set against
// its inverse reference distribution: the same measure of values drawn from each site's cross-validation posterior.
import { createRandom, InputError, type Random } from '../../dsl/index.js';
import { highestDensityRegion, type Interval } from '../../inference/index.js';
import type { Posterior } from '../posterior.js';
import { checkHeldOut, checkProbability, type HeldOut } from './checks.js';
import { drawsSite, LEAST_DRAWS } from './draws-site.js';
import { MEASURES, writeTerms } from './measures.js';
import { addSite, emptySums, referenceOf, type Sums } from './reference.js';
import { holds } from './regions.js';
import { gridSite, joinSites, normalSite, type Site } from './site.js';

export interface AdequacyOptions {
  /** Of the region in which a measure is accepted. Default: 0.95. */
  readonly probability?: number;
  /** Draws of each reference distribution. Default: 4,000, falling to 1,000 between 1,000 and 4,000 sites. */
  readonly replicates?: number;
  /** Default: 1. */
  readonly seed?: number;
}

export interface AdequacyTest {
  readonly measure: 'T1' | 'T2' | 'T3' | 'D1' | 'D1*' | 'D2' | 'D3';
  /** T2 has none. */
  readonly centre: 'mode' | 'median' | undefined;
  readonly observed: number;
  /** Draws of the inverse reference distribution, and their highest-density region. */
  readonly reference: Float64Array;
  readonly region: readonly Interval[];
  /** The share of the reference that fits worse than what was observed: near 0 if the posteriors are too narrow or misplaced, near 1 if too wide. */
  readonly worse: number;
  readonly accepted: boolean;
}

export interface Adequacy {
  /** The number of sites tested. */
  readonly sites: number;
  /** The positions of sites whose posterior has no density: it has no spread, or fewer than 20 draws. */
  readonly untested: readonly number[];
  readonly tests: readonly AdequacyTest[];
}

const LEAST_REPLICATES = 100;
/** A posterior is stood for by this many of its values for each replicate, within these bounds. */
const POINTS = { perReplicate: 1 / 8, least: 128, most: 2048 };

const clamp = (value: number, least: number, most: number): number =>
  Math.min(most, Math.max(least, Math.round(value)));

function siteOf(
  posteriors: readonly Posterior[],
  observed: number[],
  size: number,
  random: Random,
): Site | undefined {
  const draws = posteriors.flatMap((posterior) => (posterior.kind === 'draws' ? [posterior.draws] : []));
  if (draws.length === posteriors.length && draws.every(({ length }) => length === draws[0].length)) {
    return drawsSite(draws, observed, size, random);
  }
  const parts = posteriors.map((posterior, j) => {
    if (posterior.kind === 'draws') return drawsSite([posterior.draws], [observed[j]], size, random);
    if (posterior.kind === 'grid') return gridSite(posterior, observed[j], size, random);
    return normalSite(posterior, observed[j], size, random);
  });
  return parts.every((part) => part !== undefined) ? joinSites(parts, size, random) : undefined;
}

function judge(sums: Sums, m: number, probability: number): AdequacyTest {
  const observed = sums.totals[m];
  const reference = referenceOf(sums, m);
  const above = reference.reduce((sum, value) => sum + (1 + Math.sign(value - observed)) / 2, 0);
  const region = highestDensityRegion(reference, probability);
  // T2 alone grows as the fit improves.
  const worse = (MEASURES[m].measure === 'T2' ? reference.length - above : above) / reference.length;
  return { ...MEASURES[m], observed, reference, region, worse, accepted: holds(region, observed) };
}

function checkVariables(variables: readonly HeldOut[]): void {
  if (variables.length === 0) throw new InputError('testAdequacy needs one or more variables.');
  variables.forEach(checkHeldOut);
  const counts = variables.map(({ observed }) => observed.length);
  if (counts.every((count) => count === counts[0])) return;
  throw new InputError(
    `The variables have ${counts.join(', ')} sites. Give the same sites in the same order.`,
  );
}

/**
 * Tests whether the observed values look like draws from their cross-validation posteriors. Several variables are
 * tested together: where a site's posteriors are all draws of one length, the k-th draws belong together, and
 * otherwise they are independent. A site that lacks a posterior is skipped.
 */
export function testAdequacy(heldOut: HeldOut | readonly HeldOut[], options: AdequacyOptions = {}): Adequacy {
  const variables = [heldOut].flat();
  checkVariables(variables);
  const total = variables[0].observed.length;
  const { probability = 0.95, replicates = clamp(4e6 / total, 1000, 4000), seed = 1 } = options;
  checkProbability(probability);
  if (!Number.isInteger(replicates) || replicates < LEAST_REPLICATES) {
    throw new InputError(
      `replicates is ${replicates}, but must be a whole number of ${LEAST_REPLICATES} or more.`,
    );
  }
  const random = createRandom(seed, 'adequacy');
  const size = clamp(replicates * POINTS.perReplicate, POINTS.least, POINTS.most);
  const terms = new Float64Array((size + 1) * MEASURES.length);
  const sums = emptySums(replicates);
  const untested: number[] = [];
  let sites = 0;
  for (let index = 0; index < total; index++) {
    const posteriors = variables.map((variable) => variable.posteriors[index]);
    if (!posteriors.every((posterior) => posterior !== undefined)) continue;
    const observed = variables.map((variable) => variable.observed[index]);
    const site = siteOf(posteriors, observed, size, random);
    if (!site) {
      untested.push(index);
      continue;
    }
    writeTerms(site, terms);
    addSite(sums, site, terms, random);
    sites++;
  }
  if (sites === 0) {
    throw new InputError(
      `Adequacy cannot be tested: no site has a posterior with some spread and, if it is drawn, ${LEAST_DRAWS} or more draws.`,
    );
  }
  return { sites, untested, tests: MEASURES.map((_, m) => judge(sums, m, probability)) };
}
