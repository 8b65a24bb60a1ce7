// Every figure, in the order of the page.
import type { Figure } from '../figure.js';
import { analogues } from './analogues.js';
import { map } from './map.js';
import { reconstruction } from './reconstruction.js';
import { significance } from './significance.js';
import { stratigraphy } from './stratigraphy.js';

export const FIGURES: Readonly<Record<string, Figure>> = {
  reconstruction,
  analogues,
  significance,
  stratigraphy,
  map,
};
