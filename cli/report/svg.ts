// A drawing as pictures for the page, and as one SVG file.
import type { Drawing, Key } from './figure.js';
import { type Markup, markup } from './markup.js';
import { drawPanel, LETTER_WIDTH, type Picture } from './panel.js';
import { COLOUR, FONT, FONT_SIZE, FULL_WIDTH, HALF_WIDTH, shortened } from './theme.js';

export interface DrawnPanel {
  readonly wide: Picture;
  /** For a phone, if the panel is too wide for one and can be drawn again. */
  readonly narrow?: Picture;
}

export interface Drawn extends Omit<Drawing, 'panels'> {
  readonly file: string;
  readonly panels: readonly DrawnPanel[];
}

export const SWATCH = { width: 22, height: 12 } as const;
const LINE_HEIGHT = 20;
const MILLIMETRES = 25.4 / 96;

export const TEXT_STYLE = markup`font-family="${FONT}" font-size="${FONT_SIZE}" fill="${COLOUR.ink}"`;

export function swatch({ colour, shape, opacity = 1 }: Key): Markup {
  const stroke = markup`fill="none" stroke="${colour}" stroke-width="1.5"`;
  const shapes: Record<Key['shape'], Markup> = {
    line: markup`<path d="M0,6h22" ${stroke}/>`,
    dashed: markup`<path d="M0,6h22" ${stroke} stroke-dasharray="4 3"/>`,
    band: markup`<path d="M0,1h22v10H0z"/>`,
    dot: markup`<circle cx="11" cy="6" r="3"/>`,
    ring: markup`<circle cx="11" cy="6" r="3" ${stroke}/>`,
    square: markup`<path d="M8,3h6v6H8z"/>`,
    triangle: markup`<path d="M11,2l4,7H7z"/>`,
  };
  return markup`<g fill="${colour}" opacity="${opacity}">${shapes[shape]}</g>`;
}

const letterOf = (index: number): string =>
  (index >= 26 ? letterOf(Math.floor(index / 26) - 1) : '') + String.fromCharCode(97 + (index % 26));

export function draw(drawing: Drawing, file: string, scope: string): Drawn {
  const room = Math.floor(FULL_WIDTH / (drawing.columns ?? 1));
  const panels = drawing.panels.map((panel, k, all) => {
    const letter = all.length > 1 ? letterOf(k) : '';
    const wide = drawPanel(panel, room, letter, `${scope}-${k}`);
    const again = panel.width === undefined && room > HALF_WIDTH;
    return { wide, narrow: again ? drawPanel(panel, HALF_WIDTH, letter, `${scope}-${k}n`) : undefined };
  });
  return { ...drawing, file, panels };
}

/** Sets pictures in lines, as words are. */
function flow(pictures: readonly Picture[], room: number): Picture {
  let [x, y, width, height] = [0, 0, 0, 0];
  const placed = pictures.map((picture) => {
    if (x > 0 && x + picture.width > room) [x, y] = [0, height];
    const group = markup`<g transform="translate(${x},${y})">${picture.content}</g>\n`;
    x += picture.width;
    [width, height] = [Math.max(width, x), Math.max(height, y + picture.height)];
    return group;
  });
  return { width, height, content: markup`${placed}` };
}

function keyPicture(key: Key): Picture {
  const label = shortened(key.label, 100);
  return {
    width: Math.ceil(SWATCH.width + 16 + label.length * LETTER_WIDTH),
    height: LINE_HEIGHT,
    content: markup`<g transform="translate(4,4)">${swatch(key)}<text x="${SWATCH.width + 5}" y="10">${label}</text></g>`,
  };
}

/** The title and the caption are in the file as metadata only: a journal sets them itself. */
export function svgFile({ title, caption, panels, legend = [] }: Drawn): string {
  const body = flow(
    panels.map(({ wide }) => wide),
    FULL_WIDTH,
  );
  const keys = flow(legend.map(keyPicture), body.width);
  const { width, height, content } = flow([body, keys], 0);
  const size = (pixels: number): string => `${(pixels * MILLIMETRES).toFixed(1)}mm`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="${size(width)}" height="${size(height)}" viewBox="0 0 ${width} ${height}" ${TEXT_STYLE}>
<title>${title}</title>
<desc>${caption}</desc>
<rect width="${width}" height="${height}" fill="#fff"/>
${content}</svg>
`.text;
}
