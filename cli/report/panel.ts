// One panel, drawn by Plot and written as plain SVG: no style sheet, class or variable, which editors would ignore.
import * as Plot from '@observablehq/plot';
import type { Panel } from './figure.js';
import { escaped, Markup, markup } from './markup.js';
import { SVG_DOCUMENT, type SvgElement } from './svg-element.js';
import { COLOUR, FONT_SIZE, shortened } from './theme.js';

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly content: Markup;
}

const AXIS = { labelAnchor: 'center', labelArrow: 'none', line: true } as const;
const LEAST_MARGINS = { marginTop: 10, marginRight: 18, marginBottom: 38, marginLeft: 58 };
const HEADING_HEIGHT = 22;
/** A generous mean width of a letter, since no font is at hand to measure. */
export const LETTER_WIDTH = 0.56 * FONT_SIZE;

const GEOMETRY = /^(d|transform|c?[xy][12]?|r|width|height)$/;
const DROPPED = /^(class|aria-.*|font-variant)$/;

/** `ids` gives Plot's running numbers, which depend on what the process drew before, names of their own. */
function attributeValue(name: string, value: string, ids: (id: string) => string): string {
  if (GEOMETRY.test(name))
    return value.replace(/\d*\.\d{3,}(e-\d+)?/g, (long) => String(+Number(long).toFixed(2)));
  if (value === 'currentColor') return COLOUR.ink;
  if (value === 'var(--plot-background)') return '#fff';
  return value.replace(/plot-[a-z]+-\d+/, ids);
}

function serialise(element: SvgElement, ids: (id: string) => string): string {
  const { tagName, attributes, textContent, children } = element;
  if (tagName === 'style' || (tagName === 'g' && children.length === 0)) return '';
  let text = `<${tagName}`;
  for (const [name, value] of attributes)
    if (!DROPPED.test(name)) text += ` ${name}="${escaped(attributeValue(name, value, ids))}"`;
  const inner = escaped(String(textContent)) + children.map((child) => serialise(child, ids)).join('');
  return inner === '' ? `${text}/>` : `${text}>${inner}</${tagName}>`;
}

/** Plot warns of names that look like numbers, as samples' often do, on the console and by a sign in the picture. */
function plotQuietly(options: Plot.PlotOptions): SvgElement {
  const { warn } = console;
  let warned = false;
  console.warn = () => (warned = true);
  try {
    const document = SVG_DOCUMENT as unknown as Document;
    const svg = Plot.plot({ ...options, document, figure: false }) as unknown as SvgElement;
    if (warned) svg.children.pop();
    return svg;
  } finally {
    console.warn = warn;
  }
}

/** `scope` must differ between the pictures of a page. */
export function drawPanel(
  { heading, ...panel }: Panel,
  room: number,
  letter: string,
  scope: string,
): Picture {
  const width = panel.width ?? room;
  const svg = plotQuietly({
    height: panel.aspectRatio ? undefined : Math.min(270, Math.round(0.76 * width)),
    ...panel,
    width,
    x: { ...AXIS, ...panel.x },
    y: { ...AXIS, ...panel.y },
    marks: [Plot.frame({ stroke: 'none', ...LEAST_MARGINS }), panel.marks],
  });
  const known = new Map<string, string>();
  const ids = (id: string): string => known.get(id) ?? known.set(id, `${scope}-${known.size}`).get(id)!;
  const marks = new Markup(svg.children.map((child) => serialise(child, ids)).join(''));
  const top = letter || heading ? HEADING_HEIGHT : 0;
  const indent = letter ? 10 + 8 * letter.length : 2;
  const words = shortened(heading ?? '', Math.floor((width - indent) / LETTER_WIDTH));
  return {
    width,
    height: Math.ceil(Number(svg.getAttribute('height'))) + top,
    content: markup`${[
      letter && markup`<text x="2" y="15" font-size="13" font-weight="bold">${letter}</text>`,
      words && markup`<text x="${indent}" y="15">${words}</text>`,
    ]}<g transform="translate(0,${top})" text-anchor="middle">${marks}</g>`,
  };
}
