// Work that runs ahead of its consumer, by a bounded amount, and is delivered in order.
import { ByteQueue } from './queue.js';

/** Marks a promise as handled, for one that is awaited later or never. */
export function quietly<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => {});
  return promise;
}

/**
 * Runs `work` on up to `ahead` items at once. A result is given as soon as it is ready, even while `items` is silent.
 * Leaving early waits for the work in progress, but not for `items`, which its owner must close.
 */
export async function* mapAhead<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  ahead: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const queue = new ByteQueue<{ result: Promise<Result> }>(ahead - 1);
  const running = new Set<Promise<unknown>>();
  async function* start(): AsyncGenerator<{ result: Promise<Result> }> {
    for await (const item of items) {
      if (queue.closed) return;
      const result = work(item);
      const settled: Promise<unknown> = result.then(forget, forget);
      function forget(): void {
        running.delete(settled);
      }
      running.add(settled);
      yield { result };
    }
  }
  void queue.fill(start(), () => 1);
  try {
    for await (const { result } of queue) yield await result;
  } finally {
    await Promise.all(running);
  }
}

interface MergeSettings<Item> {
  concurrency: number;
  /** What all the inputs together may hold before they are read. */
  bytes: number;
  bytesOf(item: Item): number;
  /** Whether items may be given as they come. */
  unordered?: boolean;
  /** Called when the merge ends early, to wake the inputs that are waiting. */
  interrupt(): void;
}

/** Reads several inputs at once, and gives the items of each in turn. On every exit, all of them have been closed. */
export async function* mergeInputs<Input, Item>(
  inputs: Input[],
  read: (input: Input) => AsyncIterable<Item>,
  { concurrency, bytes, bytesOf, unordered, interrupt }: MergeSettings<Item>,
): AsyncGenerator<Item> {
  const open: { queue: ByteQueue<Item>; filled: Promise<unknown> }[] = [];
  let next = 0;
  async function* readLazily(input: Input): AsyncGenerator<Item> {
    yield* read(input);
  }
  function openNext(): void {
    const queue = new ByteQueue<Item>(bytes / concurrency);
    open.push({ queue, filled: queue.fill(readLazily(inputs[next++]), bytesOf) });
  }
  function openAllIntoOne(): void {
    const queue = new ByteQueue<Item>(bytes);
    const lane = async (): Promise<void> => {
      while (next < inputs.length && !queue.closed) {
        for await (const item of read(inputs[next++])) {
          await queue.put(item, bytesOf(item));
          if (queue.closed) return;
        }
      }
    };
    const lanes = Array.from({ length: concurrency }, () => lane().catch((error) => queue.fail(error)));
    open.push({ queue, filled: Promise.all(lanes).then(() => queue.end()) });
  }

  try {
    if (unordered) openAllIntoOne();
    while (open.length > 0 || next < inputs.length) {
      while (!unordered && open.length < concurrency && next < inputs.length) openNext();
      yield* open[0].queue;
      open.shift();
    }
  } finally {
    for (const { queue } of open) queue.cancel();
    if (open.length > 0) interrupt();
    await Promise.all(open.map(({ filled }) => filled));
  }
}
