import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { arrowFormat } from '#dist/formats/arrow/format.js';
import { columnPrinter } from '#dist/formats/print/column.js';
import { arbitraryTable, batchesOf } from '../../support/arbitraries.js';
import { inChunks } from '../../support/bytes.js';
import { readerOf, writeBatches } from '../../support/formats.js';

const CODECS = ['none', 'none', 'lz4', 'zstd'];
/** Columns that take no space can honestly have millions of rows. */
const MAX_ROWS = 100_000;

function foreignTable() {
  const words = ['a', null, 'longer than twelve bytes', 'a'];
  const pairs = new arrow.FixedSizeList(2, new arrow.Field('item', new arrow.Int16(), true));
  return new arrow.Table({
    dictionary: arrow.vectorFromArray(words),
    large: arrow.vectorFromArray(words, new arrow.LargeUtf8()),
    view: arrow.vectorFromArray(words, new arrow.Utf8View()),
    seconds: arrow.vectorFromArray([0, 1000, null, 2000], new arrow.TimestampSecond()),
    pairs: arrow.vectorFromArray([[1, 2], null, [3, null], [5, 6]], pairs),
  });
}

export default {
  name: 'arrow',
  async seeds() {
    const tables = fc.sample(arbitraryTable({ minRows: 1, maxRows: 10 }), { seed: 1, numRuns: 24 });
    const ours = tables.map((table, i) =>
      writeBatches(arrowFormat, batchesOf(table, 6), { stream: i % 3 > 0, compression: CODECS[i % CODECS.length] }),
    );
    const foreign = ['file', 'stream'].map((layout) => arrow.tableToIPC(foreignTable(), layout));
    return [...(await Promise.all(ours)), ...foreign];
  },
  async run(bytes) {
    const reader = await readerOf(arrowFormat, { maxMessageBytes: '1MB' });
    let total = 0;
    for await (const { columns, rows } of reader.read({ chunks: inChunks(bytes, 700), warn() {} })) {
      // Printing touches every value, so it shows up a column that is not what it claims to be.
      for (const column of columns) columnPrinter(column.type)(column);
      total += rows;
      if (total > MAX_ROWS) return;
    }
  },
};
