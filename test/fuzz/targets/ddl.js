import { deepStrictEqual } from 'node:assert';
import { formatDdl, parseDdl } from '#dist/schema/ddl.js';
import { formatTree } from '#dist/schema/tree.js';

const SEEDS = [
  "id BIGINT NOT NULL, price DECIMAL(12, 2), name VARCHAR(20) COMMENT 'it''s \"text\"'",
  '`a ``b` ARRAY<MAP<STRING, STRUCT<x: INT NOT NULL, y: ARRAY<TIMESTAMP_NTZ(9)>>>>',
  'struct<größe:float,at:time(9),key:uuid,hash:binary(16),nothing:struct<>>',
];

export default {
  name: 'ddl',
  seeds: async () => SEEDS.map((text) => Buffer.from(text)),
  async run(bytes) {
    const fields = parseDdl(Buffer.from(bytes).toString());
    formatTree(fields);
    if (fields.length > 0) deepStrictEqual(parseDdl(formatDdl(fields)), fields);
  },
};
