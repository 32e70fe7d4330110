// The one suite that every dialect passes. `db` is filled in before the tests run:
//   url, query(sql)   the address, and a way in that does not go through rowrace
//   tables()          the names of its tables
//   caseless          a text type whose collation ignores letter case, if there is one
//   handle()          a single connection of the caller's, as { handle, ping(), close() }
//   pool(size)        the same for a pool
//   connections()     how many are open, besides the one that asks; kill() ends them
//   endless, sleeping queries that give very many rows, and none for a long time
// `traits` tells, before that, which of these it has.
import { describe } from 'vitest';
import { testFaults } from './faults.js';
import { testReading } from './reading.js';
import { testWriting } from './writing.js';

export function testDialect(db, traits = {}) {
  describe('reading', () => testReading(db, traits));
  describe('writing', () => testWriting(db, traits));
  // They leave endless results early, which a driver that buffers them never allows.
  if (!traits.buffersResults) describe('faults', () => testFaults(db, traits));
}
