// report.html: one page, with no script and nothing to fetch.
import { shellWord, withFlags } from '../shell.js';
import { type Content, type Markup, markup } from './markup.js';
import { methods } from './methods/paragraph.js';
import type { Picture } from './panel.js';
import { resultOf, type ShownTable } from './result.js';
import type { Run } from './run.js';
import { STYLE } from './style.js';
import { type Drawn, type DrawnPanel, SWATCH, swatch, TEXT_STYLE } from './svg.js';
import { HALF_WIDTH } from './theme.js';

/** In bytes. Figures beyond it are linked and not shown, the largest first. */
const ROOM_FOR_FIGURES = 4.4e6;
const MOST_MESSAGES = 100;
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const link = (file: string, text = file): Markup =>
  markup`<a href="./${encodeURIComponent(file)}">${text}</a>`;

const inline = ({ width, height, content }: Picture, kind: string, label: string): Markup =>
  markup`<svg class="${kind}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${label}" ${TEXT_STYLE}>${content}</svg>`;

const scrolls = ({ wide, narrow }: DrawnPanel): boolean => !narrow && wide.width > 1.2 * HALF_WIDTH;

function pictures({ title, panels, legend = [] }: Drawn): Markup {
  const cells = panels.map((panel) => {
    const { wide, narrow } = panel;
    const versions = narrow
      ? [inline(wide, 'wide', title), inline(narrow, 'narrow', title)]
      : inline(wide, scrolls(panel) ? 'fixed' : 'fluid', title);
    return markup`<div style="--width:${wide.width}">${versions}</div>`;
  });
  const keys = legend.map(
    (key) =>
      markup`<li><svg width="${SWATCH.width}" height="${SWATCH.height}" aria-hidden="true">${swatch(key)}</svg>${key.label}</li>`,
  );
  return markup`<div class="panels">${cells}</div>${[
    panels.some(scrolls) && markup`<p class="hint quiet">Scroll sideways for the rest.</p>`,
    keys.length > 0 && markup`<ul class="legend">${keys}</ul>`,
  ]}`;
}

function figures(drawn: readonly Drawn[]): Markup[] {
  const shown = drawn.map(pictures);
  const sizes = shown.map(({ text }) => Buffer.byteLength(text));
  let total = sizes.reduce((sum, size) => sum + size, 0);
  for (const k of [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    if (total <= ROOM_FOR_FIGURES) break;
    total -= sizes[k];
    shown[k] =
      markup`<p class="quiet">This figure is too large for the page. Open ${link(drawn[k].file)}.</p>`;
  }
  return drawn.map(
    ({ title, caption, file }, k) => markup`<figure>${shown[k]}
<figcaption><b>Figure ${k + 1}. ${title}.</b> ${caption} <span class="download">${link(file, 'SVG')}</span></figcaption></figure>\n`,
  );
}

function table({ columns, rows, remark }: ShownTable): Markup {
  const kinds = columns.map(({ numeric }) => (numeric ? 'number' : 'text'));
  const head = columns.map(({ label }, c) => markup`<th scope="col" class="${kinds[c]}">${label}</th>`);
  const body = rows.map(
    (row) =>
      markup`<tr>${row.map((cell, c) => markup`<td class="${kinds[c]}" data-label="${columns[c].label}">${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>${
    remark && markup`<p class="quiet">${remark}</p>`
  }`;
}

function list(messages: readonly string[], kind: string): Markup {
  const more = messages.length - MOST_MESSAGES;
  const items = [...messages.slice(0, MOST_MESSAGES), ...(more > 0 ? [`${more} more are in run.json.`] : [])];
  return markup`<ul class="${kind}">${items.map((item) => markup`<li>${item}</li>\n`)}</ul>`;
}

const section = (heading: string, content: Content): Markup =>
  markup`<section><h2>${heading}</h2>\n${content}</section>\n`;

/** With another --out, so that it neither is refused nor replaces what it is meant to check. A flag starts each line. */
export function repeatCommand(command: readonly string[]): string {
  const at = command.findLastIndex((word) => /^--out(=|$)/.test(word));
  const out = command[at] === '--out' ? command[at + 1] : command[at]?.slice('--out='.length);
  const fresh = `${out?.replace(/[/\\]+$/, '')}-repeat`.replace(/^\.+-/, '');
  const words = out === undefined ? command : withFlags(command, { '--out': fresh });
  return words
    .filter((word) => word !== '--force')
    .map((word, k) => (k === 0 ? '' : word.startsWith('--') ? ' \\\n  ' : ' ') + shellWord(word))
    .join('');
}

/** `failures` tell of figures that could not be drawn. */
export function page(run: Run, drawn: readonly Drawn[], failures: readonly string[]): string {
  const { version, warnings, notes, files, command } = run.record;
  const { title, sentences, tables } = resultOf(run);
  const { paragraph, references } = methods(run);
  const stored = [...files.filter((file) => !/\.(svg|html)$/.test(file)), 'run.json'];
  const sections = [
    section('Result', [sentences.length > 0 && markup`<p>${sentences.join(' ')}</p>`, tables.map(table)]),
    section('Warnings', warnings.length > 0 ? list(warnings, 'warnings') : markup`<p>The run gave none.</p>`),
    drawn.length + failures.length > 0 &&
      section('Figures', [failures.length > 0 && list(failures, 'warnings'), figures(drawn)]),
    notes.length > 0 &&
      section(
        'Notes',
        list(
          notes.map((note) => note.replace(/(?<=^Plan: .*\S) {2,}/, ' – ')),
          'notes',
        ),
      ),
    section('Files', markup`<p class="quiet">${stored.map((file, k) => [k > 0 && ', ', link(file)])}</p>`),
    section('Methods', markup`<p>${paragraph}</p>`),
    references.length > 0 && section('Papers to cite', list(references, 'references')),
    section(
      'To repeat this run',
      markup`<p class="quiet">With Varve ${version}, in a POSIX shell, from the folder where the run was started. run.json has the SHA-256 of each input.</p>
<pre>${repeatCommand(command)}</pre>`,
    ),
  ];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body><main>
<h1>${title}</h1>
${sections}</main></body>
</html>
`.text;
}
