import type { DatedCore } from '../calibration.js';

/** The union chronology, and its nodes: the pairs of a core and a date at which that core has a sample. */
export interface Nodes {
  /** Youngest first. */
  readonly ages: readonly number[];
  /** Each node's position in `ages`, and its core. They run core by core, youngest first. */
  readonly times: readonly number[];
  readonly rows: readonly number[];
  /** For each core, the node of each sample. Samples of one age share theirs. */
  readonly ofSamples: readonly (readonly number[])[];
}

const distinct = (ages: readonly number[]): number[] => [...new Set(ages)].sort((a, b) => a - b);
const positionsOf = (ages: readonly number[]): Map<number, number> => new Map(ages.map((age, i) => [age, i]));

export function nodesOf(cores: readonly DatedCore[]): Nodes {
  const ages = distinct(cores.flatMap((core) => core.ages));
  const timeOf = positionsOf(ages);
  const [times, rows]: number[][] = [[], []];
  const ofSamples = cores.map((core, row) => {
    const [own, first] = [distinct(core.ages), times.length];
    for (const age of own) {
      times.push(timeOf.get(age)!);
      rows.push(row);
    }
    const nodeOf = positionsOf(own);
    return core.ages.map((age) => first + nodeOf.get(age)!);
  });
  return { ages, times, rows, ofSamples };
}
