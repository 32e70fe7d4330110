import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RowraceError } from '#dist/errors.js';
import { arrowFormat, arrowStreamFormat } from '#dist/formats/arrow/format.js';
import * as rowrace from '#dist/index.js';
import { formatDdl, parseDdl } from '#dist/schema/ddl.js';
import { arbitraryTable, batchesOf, rowsOf } from '../../support/arbitraries.js';
import { inChunks } from '../../support/bytes.js';
import { scratchDirectory, scratchFile } from '../../support/files.js';
import { readBatches, readerOf, writeBatches } from '../../support/formats.js';

const SAMPLE = {
  fields: parseDdl('id BIGINT NOT NULL, name STRING, tags ARRAY<INT>'),
  rows: [
    [1n, 'é'.repeat(40), [1, null]],
    [2n ** 53n + 1n, null, null],
  ],
};

const write = (table, options) => writeBatches(arrowFormat, batchesOf(table, 20), options);
const read = (bytes, settings) => readBatches(arrowFormat, bytes, settings);
const requestOf = (ddl, selected) => ({ fields: parseDdl(ddl), selected, inferred: false });

test('any table comes back the same, in any layout, wherever chunks end', async () => {
  const layouts = fc.record({ stream: fc.boolean(), compression: fc.constantFrom('none', 'lz4', 'zstd') });
  await fc.assert(
    fc.asyncProperty(arbitraryTable(), layouts, fc.integer({ min: 1, max: 300 }), async (table, layout, chunkBytes) => {
      const batches = await read(await write(table, layout), { chunkBytes });
      expect(batches[0].fields).toEqual(table.fields);
      expect(rowsOf(batches)).toEqual(table.rows);
    }),
    { numRuns: 60 },
  );
});

test.each([
  [arrowFormat, {}, arrowFormat],
  [arrowFormat, { stream: true }, arrowStreamFormat],
  [arrowStreamFormat, {}, arrowStreamFormat],
])('apache-arrow reads layout %#, and its first bytes tell it', async (format, options, recognized) => {
  const bytes = await writeBatches(format, batchesOf(SAMPLE, 1), options);
  expect([...arrow.tableFromIPC(bytes).getChild('id')]).toEqual([1n, 2n ** 53n + 1n]);
  expect([arrowFormat, arrowStreamFormat].filter(({ recognizes }) => recognizes(bytes))).toEqual([recognized]);
});

test.each(['file', 'stream'])('a %s from apache-arrow is read, with its dictionary', async (layout) => {
  const table = arrow.tableFromArrays({ id: Int32Array.of(1, 2, 3), city: ['Oslo', null, 'Oslo'] });
  expect(rowsOf(await read(arrow.tableToIPC(table, layout)))).toEqual([
    [1, 'Oslo'],
    [2, null],
    [3, 'Oslo'],
  ]);
});

test('a file with its schema only at its end is not held in memory, unless it is piped', async () => {
  const [batch] = arrow.tableFromArrays({ id: new Int32Array(1000) }).batches;
  const bytes = arrow.tableToIPC(new arrow.Table([batch, batch, batch]), 'file');
  const options = { maxMessageBytes: 5000 };
  expect(await rowrace.read.arrow(scratchFile('a.arrow', bytes), options).count()).toBe(3000);
  await expect(read(bytes, { options })).rejects.toThrow(/piped or compressed file/);
});

test('a pipeline saves and loads a partitioned directory', async () => {
  const directory = join(scratchDirectory(), 'orders');
  const rows = [1n, 2n, 3n].map((id) => ({ id, tags: [`t${id}`], year: 2020 + Number(id) }));
  await pipeline(rows, rowrace.write.partitionBy('year').arrow(directory, { compression: 'lz4' }));
  const found = [];
  for await (const row of rowrace.read.arrow(directory).where('id > 1').rows()) found.push(row);
  expect(found).toEqual(rows.slice(1));
});

test.each(['lz4', 'zstd'])('%s shrinks a large batch, which is read in parts', async (compression) => {
  const rows = Array.from({ length: 5001 }, (_, i) => [i % 7 ? `${i}`.padEnd(1000) : null, i % 3 === 0]);
  const table = { fields: parseDdl('a STRING, b BOOLEAN'), rows };
  const bytes = await writeBatches(arrowFormat, batchesOf(table), { compression });
  const batches = await read(bytes);
  expect(bytes.length).toBeLessThan(200_000);
  expect(batches).toHaveLength(4);
  expect(rowsOf(batches)).toEqual(rows);
});

describe('a schema', () => {
  test('selects by name, widens, and makes missing columns null', async () => {
    const request = requestOf('tags ARRAY<BIGINT>, name STRING, ID BIGINT, extra DATE', [0, 2, 3]);
    expect(rowsOf(await read(await write(SAMPLE), { request }))[0]).toEqual([[1n, null], 1n, null]);
  });

  test('can leave out a column whose type has no counterpart', async () => {
    const wait = arrow.vectorFromArray([5n], new arrow.DurationSecond());
    const bytes = arrow.tableToIPC(new arrow.Table({ wait, id: arrow.makeVector(Int32Array.of(7)) }));
    await expect(read(bytes)).rejects.toMatchObject({ code: 'UNSUPPORTED', column: 'wait' });
    expect(rowsOf(await read(bytes, { request: requestOf('id INT', [0]) }))).toEqual([[7]]);
  });

  test('is inferred to fit every file', async () => {
    async function* inputs() {
      for (const ddl of ['a INT NOT NULL', 'b STRING, a BIGINT']) {
        yield { chunks: inChunks(await write({ fields: parseDdl(ddl), rows: [] })) };
      }
    }
    expect(formatDdl(await (await readerOf(arrowFormat)).infer(inputs()))).toBe('a BIGINT, b STRING');
  });
});

test('joined streams are all read when their schemas agree, and joined files are refused', async () => {
  const [stream, file] = [await write(SAMPLE, { stream: true }), await write(SAMPLE)];
  const other = await write({ fields: parseDdl('a INT'), rows: [[1]] }, { stream: true });
  expect(rowsOf(await read(Buffer.concat([stream, stream])))).toEqual([...SAMPLE.rows, ...SAMPLE.rows]);
  await expect(read(Buffer.concat([stream, other]))).rejects.toMatchObject({ code: 'SCHEMA_CHANGED' });
  await expect(read(Buffer.concat([file, file]))).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
});

describe('bad input', () => {
  test('a file cut anywhere is an error', async () => {
    const bytes = await write(SAMPLE);
    const outcomes = new Set();
    for (let size = 1; size < bytes.length; size++)
      outcomes.add(await read(bytes.subarray(0, size)).catch(({ code }) => code));
    expect([...outcomes]).toEqual(['CORRUPT_FILE']);
  });

  test.each(['none', 'lz4'])('any changed byte gives rows or a RowraceError, with codec %s', async (compression) => {
    const bytes = await write(SAMPLE, { stream: true, compression });
    const errors = [];
    for (const at of bytes.keys()) {
      for (const byte of [0x7f, bytes[at] ^ 1]) await read(bytes.with(at, byte)).catch((error) => errors.push(error));
    }
    expect(errors.length).toBeGreaterThan(100);
    expect(errors.filter((error) => !(error instanceof RowraceError))).toEqual([]);
  });

  test.each([
    ['id,name\n1,a\n', /not an Arrow file or stream; check \.format\(\)/],
    ['FEA1\0\0\0\0\0\0\0\0', /Feather version 2/],
  ])('%j is named for what it is not', async (text, message) => {
    await expect(read(Buffer.from(text))).rejects.toThrow(message);
  });

  test.each([
    [{ maxMessageBytes: 2000 }, /option maxMessageBytes=/],
    [{ maxNestingDepth: 1 }, /option maxNestingDepth/],
  ])('past %j the error names the option', async (options, message) => {
    const bytes = await write({ ...SAMPLE, rows: [[1n, ' '.repeat(5000), []]] }, { compression: 'lz4' });
    await expect(read(bytes, { options })).rejects.toThrow(message);
  });
});
