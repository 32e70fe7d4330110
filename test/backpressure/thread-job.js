import { threadId } from 'node:worker_threads';
import { RowraceError } from '#dist/errors.js';

const parcel = (value) => ({ value, buffers: [] });

export async function createJob({ name }) {
  return {
    where: () => parcel({ name, threadId }),
    fail() {
      throw new RowraceError('BAD_VALUE', 'it does not fit', { line: 7, column: 'total' });
    },
    die: () => process.exit(9),
    async *count(end) {
      for (let i = 0; i < end; i++) yield parcel(i);
    },
  };
}
