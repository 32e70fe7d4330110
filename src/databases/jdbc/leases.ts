// Counts who in this process is using each shared pool, handle or file.
import type { Purpose, Shared } from './dialect.js';

interface Usage {
  holders: Record<Purpose, number>;
  /** Settles when all who have queued are done. */
  queue: Promise<unknown>;
}

const usages = new Map<unknown, Usage>();

export interface Lease {
  /** Resolves when the holder may connect. */
  turn: Promise<unknown>;
  release(): void;
}

export function takeLease({ key, queued }: Shared, purpose: Purpose): Lease {
  const usage = usages.get(key) ?? { holders: { read: 0, write: 0 }, queue: Promise.resolve() };
  usages.set(key, usage);
  usage.holders[purpose]++;
  let turn: Promise<unknown> = Promise.resolve();
  let passTurn: (value?: unknown) => void = () => {};
  if (queued.includes(purpose)) {
    turn = usage.queue;
    const done = new Promise((resolve) => (passTurn = resolve));
    usage.queue = turn.then(() => done);
  }
  const release = (): void => {
    passTurn();
    usage.holders[purpose]--;
    if (usage.holders.read + usage.holders.write === 0) usages.delete(key);
  };
  return { turn, release };
}

/** The connections that no read holds. */
export function spareConnections(shared: Shared | undefined): number {
  return shared ? shared.size - (usages.get(shared.key)?.holders.read ?? 0) : Number.POSITIVE_INFINITY;
}

/** Whether a write would have to wait for a read, which may be its own source. */
export function isBlockedByReads(shared: Shared | undefined): boolean {
  const reads = usages.get(shared?.key)?.holders.read ?? 0;
  return shared !== undefined && reads >= (shared.readsBlockWrites ? 1 : shared.size);
}
