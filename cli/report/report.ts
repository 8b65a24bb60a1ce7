// A run's report: all of its files, from the run's folder alone.
import { InputError } from '../../dsl/errors.js';
import type { Figure } from './figure.js';
import { FIGURES } from './figures/index.js';
import { page } from './page.js';
import type { Run } from './run.js';
import { REPORT_FILE } from './store.js';
import { draw, type Drawn, svgFile } from './svg.js';

export interface ReportFiles {
  /** The text of each, by name. */
  readonly files: ReadonlyMap<string, string>;
  readonly failures: readonly string[];
}

/** Unique even where case is ignored, and short enough for any file system. */
function fileName(name: string, earlier: readonly Drawn[]): string {
  const stem = `figure-${[...name.replace(/[^\p{L}\p{N}_-]/gu, '_')].slice(0, 56).join('')}`;
  for (let copy = 1; ; copy++) {
    const file = `${stem}${copy > 1 ? `-${copy}` : ''}.svg`;
    if (earlier.every((each) => each.file.toLowerCase() !== file.toLowerCase())) return file;
  }
}

export function makeReport(run: Run, figures: Readonly<Record<string, Figure>> = FIGURES): ReportFiles {
  const drawn: Drawn[] = [];
  const failures: string[] = [];
  for (const [name, figure] of Object.entries(figures)) {
    try {
      for (const drawing of figure(run).filter(({ panels }) => panels.length > 0))
        drawn.push(draw(drawing, fileName(drawing.name, drawn), `f${drawn.length}`));
    } catch (error) {
      if (error instanceof InputError && run.sample !== undefined) throw error;
      const { message, stack } = error instanceof Error ? error : new Error(String(error));
      failures.push(`The figure '${name}' could not be drawn: ${process.env.VARVE_DEBUG ? stack : message}`);
    }
  }
  const files = new Map(drawn.map((each) => [each.file, svgFile(each)]));
  return { files: files.set(REPORT_FILE, page(run, drawn, failures)), failures };
}
