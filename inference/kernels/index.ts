// The kernels, by the name under which a plan's moves ask for them.
import type { KernelBuilder } from './kernel.js';

export const KERNELS: Readonly<Record<string, KernelBuilder>> = {};
