// The names of the BUMPER program's input files, by the flag that each stands in for.

const ENDINGS = { env: '.lakes', species: '.species', taxa: '.ts.counts', core: '.core.counts' };

export type BumperPart = keyof typeof ENDINGS;

/** Which of the four files the path names, if any. */
export const bumperPart = (path: string): BumperPart | undefined =>
  (Object.keys(ENDINGS) as BumperPart[]).find((part) => path.endsWith(ENDINGS[part]));

/** From the data set's name, or the path of any one of its files. */
export function bumperFiles(given: string): Record<BumperPart, string> {
  const part = bumperPart(given);
  const name = part ? given.slice(0, -ENDINGS[part].length) : given;
  const { env, species, taxa, core } = ENDINGS;
  return { env: name + env, species: name + species, taxa: name + taxa, core: name + core };
}
