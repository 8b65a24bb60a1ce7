const CODES = ['ENOSPC', 'EDQUOT', 'EFBIG'];

/** The error in a user's words, if it or one of its causes is a full disk or quota. */
export function noRoom(error: unknown, out: string, cure: string): Error | undefined {
  if (!(error instanceof Error)) return undefined;
  if (!CODES.includes((error as NodeJS.ErrnoException).code ?? '')) return noRoom(error.cause, out, cure);
  return new Error(`There is no room left to write in ${out} (${error.message}). ${cure}`);
}
