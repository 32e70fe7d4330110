/** Enough calls to keep Node's file system threads busy, and few enough to hold few descriptors. */
export const FILE_CALLS_AT_ONCE = 8;

/** Maps items through file system calls, several at once. A failure is thrown when no call is still running. */
export async function mapConcurrently<Item, Result>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const queue = [...items];
  const results: Result[] = [];
  const failures: unknown[] = [];
  let next = 0;
  const drain = async (): Promise<void> => {
    while (next < queue.length && failures.length === 0) {
      const index = next++;
      try {
        results[index] = await work(queue[index]);
      } catch (error) {
        failures.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(FILE_CALLS_AT_ONCE, queue.length) }, drain));
  if (failures.length > 0) throw failures[0];
  return results;
}
