import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitraryTable, rowsOf } from '../../support/arbitraries.js';
import { arbitraryLayout, readParquet, writeParquet } from '../../support/parquet.js';

test('every type and value comes back, whatever the pages, batches and page buffer', async () => {
  const reading = fc.record({
    batchBytes: fc.constantFrom(1, 300, 1 << 20),
    options: fc.record({ pageBufferBytes: fc.constantFrom(1, 100, 1 << 20) }),
  });
  const property = fc.asyncProperty(arbitraryTable(), arbitraryLayout(), reading, async (table, layout, settings) => {
    const { fields, rows, batches } = await readParquet(await writeParquet(table, layout, 7), settings);
    expect(fields).toEqual(table.fields);
    expect(rows).toBe(table.rows.length);
    expect(rowsOf(batches)).toEqual(table.rows);
  });
  await fc.assert(property, { numRuns: 120 });
});
