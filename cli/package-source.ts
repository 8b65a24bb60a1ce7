// Where the package's own TypeScript is. The build puts a copy in dist/source, beside the chunk of this file.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const isBuilt = (): boolean => existsSync(near('../source/index.ts'));

/** The folder that holds index.ts and models/. */
export const sourceFolder = (): string => near(isBuilt() ? '../source/' : '../');

/** What gives the types of an entry such as `index`: its declarations if they were built, else its source. */
export function typesOf(entry: string): string {
  const declarations = near(`../${entry}.d.ts`);
  return isBuilt() && existsSync(declarations) ? declarations : `${sourceFolder()}${entry}.ts`;
}
