// The kinds of work that threads can share, by the name under which a worker is asked for them.
import { CHAINS } from '../chains/chain.js';
import { CASES } from '../irmcmc/runner.js';
import type { Task } from '../pieces/task.js';

export const TASKS: Readonly<Record<string, Task<never, unknown>>> = { chains: CHAINS, cases: CASES };
