import * as Plot from '@observablehq/plot';
import { COLOUR } from './theme.js';

const MANY = 1000;

type Options = Omit<Plot.DotOptions, 'r' | 'fill' | 'stroke' | 'symbol'> & { readonly colour?: string };

/** A scatter in one colour. Many points are drawn smaller, and only once where they would hide each other. */
export function points(data: readonly unknown[], { colour = COLOUR.main, ...options }: Options): Plot.Dot {
  if (data.length <= MANY) {
    return Plot.dot(data, { r: data.length > 200 ? 1.8 : 2.4, fill: colour, fillOpacity: 0.7, ...options });
  }
  const render: Plot.RenderFunction = (index, _scales, { x = [], y = [] }, _dimensions, { document }) => {
    const dots = new Set(
      Array.from(index, (k) => `M${Math.round(x[k] * 2) / 2},${Math.round(y[k] * 2) / 2}h.01`),
    );
    const path = document.createElementNS('http://www.w3.org/2000/svg', 'path');
    const look = { fill: 'none', stroke: colour, 'stroke-width': '1.5', 'stroke-linecap': 'round' };
    for (const [name, value] of Object.entries(look)) path.setAttribute(name, value);
    path.setAttribute('d', [...dots].join(''));
    return path;
  };
  return Plot.dot(data, { ...options, render });
}
