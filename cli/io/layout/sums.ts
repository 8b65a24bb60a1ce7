// Finds the columns that add up to another, as the trees do to a subtotal `AP`.

/** Some of a table's samples. */
export type Column = Float64Array;

/** One search looks at no more cells than this. */
const EFFORT = 3_000_000;

export const sumOf = (column: Column): number => column.reduce((sum, value) => sum + value, 0);

function fitsIn(part: Column, whole: Column, slack: Column): boolean {
  for (let i = 0; i < part.length; i++) if (part[i] > whole[i] + slack[i]) return false;
  return true;
}

function minus(whole: Column, parts: readonly Column[]): Column {
  const rest = whole.slice();
  for (const part of parts) for (let i = 0; i < rest.length; i++) rest[i] -= part[i];
  return rest;
}

/**
 * Depth first. A column that exceeds what is left in some sample is no part, and one without which the others fall
 * short is one. Only where neither decides is the largest tried both ways.
 */
function search(whole: Column, parts: readonly Column[], slack: Column): Column[] | undefined {
  let effort = EFFORT;
  function complete(rest: Column, offered: readonly Column[]): Column[] | undefined {
    if (rest.some((value, i) => value < -slack[i])) return undefined;
    if (rest.every((value, i) => value <= slack[i])) return [];
    for (let open = offered.filter((part) => fitsIn(part, rest, slack)); effort > 0; open = open.slice(1)) {
      effort -= (open.length + 1) * rest.length;
      const spare = minus(rest, open).map((value) => -value);
      if (spare.some((value, i) => value < -slack[i])) break;
      const needed = new Set(open.filter((part) => !fitsIn(part, spare, slack)));
      const taken = needed.size > 0 ? [...needed] : open.slice(0, 1);
      const others = complete(
        minus(rest, taken),
        needed.size > 0 ? open.filter((part) => !needed.has(part)) : open.slice(1),
      );
      if (others) return [...taken, ...others];
      if (needed.size > 0) break;
    }
    return undefined;
  }
  return complete(whole, parts);
}

/**
 * Those of `columns` that add up to `whole` in every sample, unless chance could explain it. `columns` are not empty,
 * and have the largest first. `step` is what the values were rounded to, and 0 for counts. A match must be `margin`
 * bits rarer than what the search could find by chance.
 */
export function partsOf(
  whole: Column,
  columns: readonly Column[],
  step: number,
  margin: number,
): Column[] | undefined {
  const none = new Float64Array(whole.length);
  const smaller: Column[] = [];
  for (const column of columns) if (column !== whole && fitsIn(column, whole, none)) smaller.push(column);
  const slack = new Float64Array(whole.length);
  for (let i = 0; i < whole.length; i++) {
    if (whole[i] === 0) continue;
    let reach = 0;
    let terms = 1;
    for (let k = 0; k < smaller.length; k++) {
      reach += smaller[k][i];
      if (smaller[k][i] > 0) terms++;
    }
    // Three standard deviations of the sum of the errors of rounding, and the error of the arithmetic.
    slack[i] = 0.87 * step * Math.sqrt(terms) + 1e-9 * whole[i];
    // Nearly every real taxon leaves here.
    if (whole[i] > reach + slack[i]) return undefined;
  }
  const bits = sumOf(
    whole.map((value, i) => value && Math.log2(1 + value / (step === 0 ? 1 : 2 * slack[i]))),
  );
  if (bits < margin || whole.filter((value) => value > 0).length < 4) return undefined;
  const parts = search(whole, smaller, slack);
  if (!parts?.length) return undefined;
  const choices = Math.min(smaller.length, parts.length * Math.log2(smaller.length));
  return bits >= margin + choices ? parts : undefined;
}
