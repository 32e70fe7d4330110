import { columnValues } from '#dist/columns/scalar.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { decodeCopy, encodeCopy } from '../../support/copy-binary.js';

const FIELDS = parseDdl(
  'a BOOLEAN, b SMALLINT, c BIGINT, d DECIMAL(20,5), e STRING, f DATE, g TIMESTAMP, h ARRAY<STRING>, i ARRAY<ARRAY<INT>>',
);
const FULL = [true, -2, 3n, -1_234_567_890_123n, 'text', 19_000, 5n, ['a', null, ''], []];

export default {
  name: 'postgres-copy',
  seeds: async () => [encodeCopy(FIELDS, [FULL]), encodeCopy(FIELDS, [FULL, FULL.map(() => null), FULL])],
  async run(bytes) {
    const half = bytes.length >> 1;
    for (const { columns } of decodeCopy(FIELDS, [bytes.subarray(0, half), bytes.subarray(half)], 2)) {
      columns.forEach(columnValues);
    }
  },
};
