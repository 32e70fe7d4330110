// Cuts the ring of Murmur3 tokens into equal ranges.
import { integerBytes } from '../common/java-bytes.js';
import type { Connection } from './connection.js';
import type { ReadOptions } from './source.js';

/** No key has the lowest token, so the first range may leave it out. */
const LOWEST_TOKEN = -(2n ** 63n);
const RING_SIZE = 2n ** 64n - 1n;
const MAX_SPLITS = 100_000;

/** The tokens above the first, up to and with the second. Null is the whole table. */
export type Split = [after: string, last: string] | null;

export function tokenBytes(token: string): Buffer {
  return integerBytes(BigInt(token), 8);
}

/** A node estimates only its own ranges, and a new table has no estimate yet. */
async function estimatedBytes({ client, keyspace, table }: Connection): Promise<number> {
  const sql = `SELECT partitions_count, mean_partition_size FROM system.size_estimates
    WHERE keyspace_name = ? AND table_name = ?`;
  const { rows } = await client.execute(sql, [keyspace, table]).catch(() => ({ rows: [] }));
  const local = [...rows].reduce((sum, row) => sum + Number(row.partitions_count * row.mean_partition_size), 0);
  return local * client.hosts.length;
}

export async function planSplits(connection: Connection, options: ReadOptions, threads: number): Promise<Split[]> {
  const { link, client } = connection;
  const { rows } = await link.call(() => client.execute('SELECT partitioner FROM system.local'));
  if (!String(rows[0].partitioner).endsWith('Murmur3Partitioner')) return [null];
  const bySize = async (): Promise<number> =>
    Math.ceil((await link.call(() => estimatedBytes(connection))) / (options.partitionSizeMB * 2 ** 20));
  const count = options.numPartitions ?? Math.min(MAX_SPLITS, Math.max(threads, await bySize()));
  const border = (k: number): string => String(LOWEST_TOKEN + (RING_SIZE * BigInt(k)) / BigInt(count));
  return Array.from({ length: count }, (_, k) => [border(k), border(k + 1)]);
}
