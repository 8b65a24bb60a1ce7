// What a command shows: results on standard output, everything else on standard error.

export interface Stream {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

export interface Terminal {
  readonly stdout: Stream;
  readonly stderr: Stream;
}

/** Writes lines. Control characters, which a name in a user's file may hold, are shown and not obeyed. */
export function print(stream: Stream, ...lines: readonly string[]): void {
  stream.write(lines.map((line) => `${line.replace(/\p{Cc}/gu, '\uFFFD')}\n`).join(''));
}

/** Lines of padded columns. */
export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, k) => (widths[k] = Math.max(widths[k] ?? 0, cell.length)));
  return rows.map((row) =>
    row
      .map((cell, k) => cell.padEnd(widths[k]))
      .join('  ')
      .trimEnd(),
  );
}

/** Counts folds: on one line of a terminal, and at most every ten seconds in a log. */
export function foldCounter({ stderr }: Terminal): (done: number, total: number) => void {
  const interval = stderr.isTTY ? 200 : 10_000;
  let shownAt = performance.now();
  return (done, total) => {
    if (done === total) {
      if (stderr.isTTY) stderr.write('\x1b[K');
    } else if (performance.now() - shownAt >= interval) {
      shownAt = performance.now();
      stderr.write(`Fold ${done} of ${total}${stderr.isTTY ? '\r' : '\n'}`);
    }
  };
}
