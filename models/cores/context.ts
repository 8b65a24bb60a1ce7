import type { Context } from '../calibration.js';
import { prefixed } from '../run.js';

/** A context whose messages say which core they are about. */
export const aboutCore = (context: Context, name: string): Context => prefixed(context, `Core '${name}': `);
