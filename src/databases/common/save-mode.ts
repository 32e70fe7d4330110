// What a save mode asks of a table that can only be changed in place.
import { RowraceError } from '../../errors.js';
import type { RunContext, SaveMode } from '../../streams/contract.js';

/** The identities of the tables that this thread is reading. */
const tablesInUse = new Map<object, string>();

/** Whether the write goes ahead. As in Spark's Cassandra connector, a table with no rows counts as absent. */
export async function isWanted(mode: SaveMode, label: string, hasRows: () => Promise<boolean>): Promise<boolean> {
  if (mode === 'append' || mode === 'overwrite' || !(await hasRows())) return true;
  if (mode === 'ignore') return false;
  const reason = "there are rows here already; choose .mode('append') or .mode('overwrite')";
  throw new RowraceError('ALREADY_EXISTS', reason, { path: label });
}

/** `identity` is the server's own name for the table, which is the same by whichever address it is reached. */
export function markInUse(identity: string, context: RunContext): void {
  const reader = {};
  tablesInUse.set(reader, identity);
  context.defer(async () => void tablesInUse.delete(reader));
}

export function refuseEmptyingInUse(identity: string, label: string): void {
  if (![...tablesInUse.values()].includes(identity)) return;
  const reason = 'this table is being read, and overwriting would empty it first; write to another table';
  throw new RowraceError('UNSAFE_OVERWRITE', reason, { path: label });
}
