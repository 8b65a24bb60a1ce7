// Every figure, in the order of the page.
import type { Figure } from '../figure.js';

export const FIGURES: Readonly<Record<string, Figure>> = {};
