// The page's style sheet.
import { Markup } from './markup.js';
import { COLOUR, FULL_WIDTH } from './theme.js';

export const STYLE = new Markup(`
:root { color-scheme: only light; }
* { box-sizing: border-box; }
body { max-width: 52rem; margin: 0 auto; padding: 1.5rem 1rem 3rem; background: #fff; color: ${COLOUR.ink};
  font: 1rem/1.5 system-ui, Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.2; margin: 0 0 .3rem; }
h2 { font-size: 1.2rem; margin: 2rem 0 .6rem; border-bottom: 1px solid #ccc; }
h1, h2 { break-after: avoid; }
p, ul { margin: .5rem 0; }
ul { padding-left: 1.2rem; }
li { margin: .25rem 0; white-space: pre-line; }
a { color: ${COLOUR.main}; }
.quiet { color: #555; font-size: .9rem; }
.warnings { border-left: 4px solid ${COLOUR.accent}; background: #fdf3ec; padding: .4rem .8rem .4rem 1.8rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; margin: .6rem 0; font-size: .9rem; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .25rem .6rem; text-align: left; border-bottom: 1px solid #ddd; }
th { vertical-align: bottom; border-bottom-color: ${COLOUR.ink}; }
.number { text-align: right; }
td.number { white-space: nowrap; }
figure { margin: 1.8rem 0; break-inside: avoid; }
figcaption { font-size: .9rem; margin-top: .4rem; }
.panels { display: flex; flex-wrap: wrap; align-items: flex-start; }
.panels > div { width: calc(100% * var(--width) / ${FULL_WIDTH}); max-width: 100%; break-inside: avoid; }
.panels svg { display: block; width: 100%; height: auto; }
.panels .narrow, .hint { display: none; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1.1rem; list-style: none; padding: 0; margin: .2rem 0; font-size: .85rem; }
.legend li { margin: 0; }
.legend svg { margin-right: .35rem; }
pre { white-space: pre-wrap; background: #f4f4f4; padding: .8rem; font-size: .85rem; break-inside: avoid; }
@media screen and (max-width: 600px) {
  body { padding: 1rem .6rem 2rem; }
  h1 { font-size: 1.35rem; }
  thead { display: none; }
  table, tbody { display: block; overflow-wrap: anywhere; }
  tr { display: flex; flex-wrap: wrap; gap: .1rem 1rem; padding: .4rem 0; border-bottom: 1px solid #ddd; }
  td, td.number { padding: 0; border: 0; text-align: left; }
  td:first-child { width: 100%; font-weight: bold; }
  td + td::before { content: attr(data-label); display: block; color: #555; font-size: .75rem; }
  .panels > div { width: 100%; overflow-x: auto; }
  .panels svg { max-width: calc(1.4px * var(--width)); }
  .panels .wide { display: none; }
  .panels .narrow, .hint { display: block; }
  .panels .fixed { width: calc(1px * var(--width)); }
}
@page { margin: 15mm; }
@media print {
  :root { font-size: 10pt; }
  body { max-width: none; padding: 0; }
  a { color: inherit; text-decoration: none; }
  .scroll { overflow: visible; }
  table { overflow-wrap: anywhere; }
  tr, li { break-inside: avoid; }
  figure { margin: 1rem 0; }
  .download { display: none; }
}
`);
