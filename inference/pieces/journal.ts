// Long work is batches of independent pieces, each with its own stream. A journal keeps what is done, so a run that
// is started again passes quickly over it. It may also give a process only a share of a batch.

export type PieceKind = 'annealing' | 'chains' | 'sites' | 'refits' | 'folds' | 'inner-folds' | 'replicates';

/** Where the command line keeps a run's work. Pass it on as it is, along with the other sampler settings. */
export interface Journal {
  /**
   * The next batch. A run must ask for the same batches in the same order each time.
   * @internal
   */
  open<Part>(heading: BatchHeading): Batch<Part>;
  /**
   * A journal of its own for work that does not rest on this one's.
   * @internal
   */
  branch(name: string): Journal;
}

export interface BatchHeading {
  readonly kind: PieceKind;
  readonly pieces: number;
  /** Whether a piece has many steps, and a state between them. Otherwise its one part is its result. */
  readonly stateful: boolean;
  /** Plain data. Work that was kept under another signature is not used. */
  readonly signature?: unknown;
}

export interface Standing {
  /** Steps so far. */
  readonly done: number;
  /** All that the next step depends on. */
  readonly state?: unknown;
}

/** Its arrays may be overwritten by the next step. Parts that no state has followed are lost when a run stops. */
export interface Entry<Part> extends Standing {
  readonly piece: number;
  /** The output since the last entry. */
  readonly part: Part;
}

export interface Batch<Part> {
  /** The pieces that are this process's to do. */
  readonly share: readonly number[];
  /** Whether parts leave memory, so that many small ones are better than one. */
  readonly streams: boolean;
  standing(piece: number): Standing | undefined;
  keep(entry: Entry<Part>): void;
  parts(piece: number): Iterable<Part>;
  /** For the batches inside a piece. They are dropped once it is done. */
  within(piece: number): Journal | undefined;
  /** Now and then a promise, to be awaited so that the process can hear a signal. */
  breathe(): Promise<void> | undefined;
  /** `save` asks for the states of the pieces under way, and `stop` for those and no more work. */
  order(): 'go' | 'save' | 'stop';
  /** To be called when work ends. Throws if the run was stopped, or has only a share of the batch. */
  conclude(): void;
}

/** The rest of a batch is left to other processes, so nothing that needs its results can be done here. */
export class Deferred extends Error {}

/** The error of that class, which may have been wrapped on its way through a user's code. */
export function causeOf<Kind>(error: unknown, kind: new (...given: never[]) => Kind): Kind | undefined {
  if (error instanceof kind) return error;
  return error instanceof Error ? causeOf(error.cause, kind) : undefined;
}

/** Does each item in turn. One that is deferred does not keep this process from its share of the others. */
export async function inTurn<Item, Result>(
  items: readonly Item[],
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let deferred: Deferred | undefined;
  for (const [index, item] of items.entries()) {
    try {
      results.push(await work(item, index));
    } catch (error) {
      deferred = causeOf(error, Deferred);
      if (!deferred) throw error;
    }
  }
  if (deferred) throw deferred;
  return results;
}

/** Without a journal, a batch lives in memory and is all this process's. */
export function openBatch<Part>(journal: Journal | undefined, heading: BatchHeading): Batch<Part> {
  if (journal) return journal.open(heading);
  const entries = new Map<number, Entry<Part>>();
  return {
    share: Array.from({ length: heading.pieces }, (_, piece) => piece),
    streams: false,
    standing: (piece) => entries.get(piece),
    keep: (entry) => void entries.set(entry.piece, entry),
    parts: (piece) => [entries.get(piece)!.part],
    within: () => undefined,
    breathe: () => undefined,
    order: () => 'go',
    conclude() {},
  };
}
