import { batchOfTuples } from '#dist/databases/common/tuples.js';
import { cellCodec } from '#dist/databases/hbase/cells.js';
import { resolveMapping } from '#dist/databases/hbase/mapping.js';

// A mapping, then on the next line the bytes of a cell, which every column tries to read.
const SEEDS = [
  'id STRING :key, price DECIMAL(5, 2) a:p, at TIMESTAMP a:at, n INT a:\n\0\0\0\x02\x01\x02\x03\x04',
  '`a b` UUID :key, x MAP<INT, STRUCT<y: ARRAY<BIGINT>, z: DATE>> b:x\n[[1,{"y":["2",null],"z":"2024-01-31"}]]',
  '{"columns":{"id":{"cf":"rowkey","col":"key","type":"time"},"n":{"cf":"a","col":"n","type":"float"}}}\n12:30:00',
];

export default {
  name: 'hbase',
  seeds: async () => SEEDS.map((text) => Buffer.from(text)),
  async run(bytes) {
    const buffer = Buffer.from(bytes);
    const end = buffer.indexOf('\n');
    const text = buffer.subarray(0, end).toString();
    const { columns } = resolveMapping({ [text.startsWith('{') ? 'catalog' : 'columns']: text, given: [] });
    const tuple = columns.map(({ type }) => cellCodec(type, 'exact').decode(buffer.subarray(end + 1)) ?? null);
    batchOfTuples([tuple], columns);
  },
};
