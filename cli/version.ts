import { existsSync, readFileSync } from 'node:fs';

/** The version in package.json, which is one folder above the source of this file and two above its build. */
export function packageVersion(): string {
  const beside = new URL('../package.json', import.meta.url);
  const manifest = existsSync(beside) ? beside : new URL('../../package.json', import.meta.url);
  return (JSON.parse(readFileSync(manifest, 'utf8')) as { version?: string }).version ?? 'unknown';
}
