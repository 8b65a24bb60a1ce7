// Which parameters' draws are worth a look.

/** The draws behind one row of a summary. */
export interface Trace {
  /** Counted from 0. */
  readonly row: number;
  readonly chains: readonly Float64Array[];
}

interface Mixing {
  readonly rhat: number;
  readonly essBulk: number;
}

const EACH = 2;

/** The two with the highest R-hat, and of the rest the two with the least bulk ESS. A constant has neither. */
export function worstMixing<T extends Mixing>(all: readonly T[]): T[] {
  const apart = all
    .filter(({ rhat }) => !Number.isNaN(rhat))
    .sort((a, b) => b.rhat - a.rhat || 0)
    .slice(0, EACH);
  const slow = all
    .filter((each) => !Number.isNaN(each.essBulk) && !apart.includes(each))
    .sort((a, b) => a.essBulk - b.essBulk);
  return [...apart, ...slow.slice(0, EACH)];
}
