import { columnValues } from '#dist/columns/scalar.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { ORC_CODECS, readOrc, writeOrc } from '../../support/orc.js';

const fields = parseDdl(
  'id INT, b BOOLEAN, y TINYINT, f DOUBLE, d DECIMAL(30,2), day DATE, t TIMESTAMP, s STRING, bytes BINARY,' +
    'nest STRUCT<list: ARRAY<BIGINT>, map: MAP<STRING, SMALLINT>>',
);

const rows = Array.from({ length: 24 }, (_, i) => {
  const big = BigInt(i * i);
  const nest = [[big, null, i === 9 ? 1n << 40n : 3n], [[`k${i}`, i]]];
  const values = [i % 2 > 0, i, i / 4, big ** 9n, i * 99, big * 1001n - 7n, `é${i % 3}`, Uint8Array.of(i), nest];
  return [i, ...values.map((value, position) => ((i + position) % 7 === 0 ? null : value))];
});

const filter = { op: 'compare', column: { path: ['id'], type: fields[0].type }, comparison: '>', value: 13 };
const options = { maxRowBytes: 1 << 20, maxDictionaryBytes: 1 << 20 };
const onBatch = (batch) => batch.columns.forEach(columnValues);

export default {
  name: 'orc',
  seeds: () =>
    Promise.all(ORC_CODECS.map((compression) => writeOrc({ fields, rows }, { compression, rowIndexStride: 13 }))),
  async run(bytes) {
    const file = await readOrc(bytes, { options, onBatch });
    const [first] = file.fields;
    if (first?.name === 'id' && first.type.kind === 'int32') await readOrc(bytes, { options, filter, onBatch });
  },
};
