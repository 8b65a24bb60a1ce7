import type { Fingerprint } from '../io/read-input.js';

export type RecordInput = (name: string, input: Fingerprint | readonly Fingerprint[]) => void;

/** Enters a user's file among a run's inputs, and the files that it imports. A built-in has none. */
export function recordSources(
  sources: readonly Fingerprint[] | undefined,
  recordInput: RecordInput,
  [fileName, importsName] = ['model', 'imports'],
): void {
  const [file, ...imports] = sources ?? [];
  if (!file) return;
  recordInput(fileName, file);
  recordInput(importsName, imports);
}
