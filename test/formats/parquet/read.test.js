import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import parquetjs from '@dsnp/parquetjs';
import { describe, expect, test } from 'vitest';
import { batchBytes } from '#dist/columns/buffers.js';
import { RowraceError } from '#dist/errors.js';
import { Codec, Converted, Encoding, PageHeader, PageType, Repetition } from '#dist/formats/parquet/metadata.js';
import { encode } from '#dist/formats/parquet/thrift.js';
import { formatDdl } from '#dist/schema/ddl.js';
import { field } from '#dist/schema/types.js';
import { rowsOf, tableOf } from '../../support/arbitraries.js';
import { LZO_SAMPLE } from '../../support/bytes.js';
import { scratchDirectory } from '../../support/files.js';
import { readParquet, withFooter, writeParquet } from '../../support/parquet.js';

const rowsIn = async (source, options) => rowsOf((await readParquet(source, { options })).batches);
const table = tableOf('id INT, tags ARRAY<STRING>', 50, (i) => [i, ['a', 'bc'].slice(i % 3)]);
const sound = await writeParquet(table, { compression: 'none' });
const firstChunk = (footer) => footer.rowGroups[0].columns[0];

test.each([true, false])('reads what @dsnp/parquetjs writes, with useDataPageV2=%s', async (useDataPageV2) => {
  const path = join(scratchDirectory(), 'theirs.parquet');
  const schema = new parquetjs.ParquetSchema({
    name: { type: 'UTF8', compression: 'SNAPPY' },
    at: { type: 'TIMESTAMP_MILLIS', optional: true, compression: 'GZIP' },
    stock: { repeated: true, fields: { count: { type: 'INT64' }, sizes: { type: 'INT32', repeated: true } } },
  });
  const writer = await parquetjs.ParquetWriter.openFile(schema, path, { useDataPageV2 });
  await writer.appendRow({ name: 'äpfel', at: new Date(5), stock: [{ count: 1, sizes: [2, 3] }, { count: 4 }] });
  await writer.appendRow({ name: '' });
  await writer.close();
  expect(await rowsIn(readFileSync(path))).toEqual([
    [
      'äpfel',
      5000n,
      [
        [1n, [2, 3]],
        [4n, []],
      ],
    ],
    ['', null, []],
  ]);
});

describe('batches stay near the size asked for', () => {
  test.each([
    ['long values in a dictionary', 'text STRING', (i) => [i < 3000 ? '' : 'x'.repeat(5000)]],
    ['lists that grow', 'items ARRAY<DOUBLE>', (i) => [Array(i < 3800 ? 0 : 500).fill(1)]],
  ])('%s', async (_, ddl, rowAt) => {
    const skewed = tableOf(ddl, 4000, rowAt);
    const { batches } = await readParquet(await writeParquet(skewed), { batchBytes: 20_000 });
    expect(Math.max(...batches.map(batchBytes))).toBeLessThan(100_000);
    expect(rowsOf(batches)).toEqual(skewed.rows);
  });
});

test('pages past pageBufferBytes are read again a bounded number of times', async () => {
  const names = Array.from({ length: 40 }, (_, i) => `c${i} INT`);
  const wide = tableOf(names.join(), 1000, (row) => names.map((_, i) => row * i));
  const bytes = await writeParquet(wide, { compression: 'none' });
  const { batches, bytesRead } = await readParquet(bytes, { batchBytes: 200, options: { pageBufferBytes: 8000 } });
  expect(rowsOf(batches)).toEqual(wide.rows);
  expect(bytesRead / bytes.length).toSatisfy((times) => times > 2 && times < 20);
});

test('a file past 4 GiB', async () => {
  const gap = 5 * 2 ** 30;
  const moved = withFooter(sound, ({ rowGroups }) => {
    for (const { metadata } of rowGroups[0].columns) {
      metadata.dataOffset += gap;
      if (metadata.dictionaryOffset) metadata.dictionaryOffset += gap;
    }
  });
  const read = (offset, length) => moved.subarray(offset - gap, offset - gap + length);
  const file = { size: gap + moved.length, read, readInto: (target, at) => target.set(read(at, target.length)) };
  expect(await rowsIn(file)).toEqual(table.rows);
});

/** A file of one column whose only page is `body`, in place of the page that `like` would have. */
async function withPage(like, body, { codec = Codec.none, uncompressedSize = body.length, levels = Encoding.RLE }) {
  const data = {
    entries: like.rows.length,
    encoding: Encoding.PLAIN,
    definitionEncoding: levels,
    repetitionEncoding: levels,
  };
  const header = encode(PageHeader, { type: PageType.DATA, uncompressedSize, compressedSize: body.length, data });
  const page = Buffer.concat([header, body]);
  const bytes = withFooter(await writeParquet(like, { compression: 'none' }), (footer) => {
    Object.assign(firstChunk(footer).metadata, { codec, compressedSize: page.length });
  });
  bytes.set(page, 4);
  return bytes;
}

test('BIT_PACKED levels', async () => {
  const body = Buffer.from([0b1010_0000, 7, 0, 0, 0, 9, 0, 0, 0]);
  const bytes = await withPage(
    tableOf('id INT', 3, (i) => [i]),
    body,
    { levels: Encoding.BIT_PACKED },
  );
  expect(await rowsIn(bytes)).toEqual([[7], [null], [9]]);
});

test("LZO in Hadoop's framing", async () => {
  const { packed, content } = LZO_SAMPLE;
  const value = new TextEncoder().encode(content);
  const like = { fields: [field('bytes', { kind: 'fixedBinary', size: value.length }, false)], rows: [[value]] };
  const body = Buffer.from([0, 0, 0, value.length, 0, 0, 0, packed.length, ...packed]);
  expect(await rowsIn(await withPage(like, body, { codec: Codec.lzo, uncompressedSize: value.length }))).toEqual(
    like.rows,
  );
});

describe('legacy lists', () => {
  const list = { name: 'l', repetition: Repetition.OPTIONAL, converted: Converted.LIST, children: 1 };
  const repeated = (name, children) => ({ name, repetition: Repetition.REPEATED, children });
  const int = (name, repetition = Repetition.REQUIRED) => ({ name, repetition, physical: 1 });

  test.each([
    ['ARRAY<INT>', [list, int('item', Repetition.REPEATED)]],
    ['ARRAY<INT>', [list, repeated('bag', 1), int('array_element')]],
    ['ARRAY<STRUCT<a: INT>>', [list, repeated('array', 1), int('a')]],
    ['ARRAY<STRUCT<a: INT>>', [list, repeated('l_tuple', 1), int('a')]],
    ['ARRAY<STRUCT<a: INT, b: INT>>', [list, repeated('pair', 2), int('a'), int('b')]],
    ['ARRAY<STRUCT<a: INT>>', [repeated('l', 1), int('a')]],
    ['MAP<INT, INT>', [{ ...list, converted: Converted.MAP_KEY_VALUE }, repeated('map', 2), int('k'), int('v')]],
  ])('%s, layout %#', async (type, elements) => {
    const bytes = withFooter(sound, (footer) => {
      Object.assign(footer, { schema: [{ name: 'root', children: 1 }, ...elements], rowGroups: [] });
    });
    expect(formatDdl((await readParquet(bytes)).fields).replaceAll(' NOT NULL', '')).toBe(`l ${type}`);
  });
});

describe('no value changes silently', () => {
  test('INT96 with nanoseconds needs a choice of unit', async () => {
    const nanos = { fields: [field('at', { kind: 'timestamp', unit: 'ns', utc: true })], rows: [[-1001n]] };
    const bytes = await writeParquet(nanos, { outputTimestampType: 'INT96' });
    await expect(rowsIn(bytes)).rejects.toMatchObject({ code: 'BAD_VALUE', column: 'at' });
    expect(await rowsIn(bytes, { int96Unit: 'ns' })).toEqual([[-1001n]]);
    expect(await rowsIn(bytes, { int96Unit: 'us' })).toEqual([[-2n]]);
  });

  test('strings that are UTF-8 only when joined', async () => {
    const halves = tableOf('text BINARY', 2, (i) => [Uint8Array.of([0xc3, 0xa9][i])]);
    const bytes = withFooter(await writeParquet(halves), ({ schema }) => {
      schema[1].converted = Converted.UTF8;
    });
    await expect(rowsIn(bytes)).rejects.toThrow(/column "text".*stringAsBinary=true/);
    expect(await rowsIn(bytes, { stringAsBinary: true })).toEqual(halves.rows);
  });
});

describe('bad input', () => {
  const changed = (change) => withFooter(sound, change);
  const inChunk = (values) => changed((footer) => Object.assign(firstChunk(footer).metadata, values));
  const withRows = (rows) => changed(({ rowGroups }) => Object.assign(rowGroups[0], { rows }));
  const flipped = Buffer.from(sound.with(60, ~sound[60]));

  test.each([
    ['an empty file', Buffer.alloc(0), 'CORRUPT_FILE', /not a Parquet file: it is empty/],
    ['a CSV file', Buffer.from('id,name\n1,a\n2,b\n'), 'CORRUPT_FILE', /not a Parquet file/],
    ['a cut file', sound.subarray(0, -1), 'CORRUPT_FILE', /cut short/],
    ['an encrypted footer', Buffer.from('PARE\0\0\0\0\0\0\0\0PARE'), 'UNSUPPORTED', /encrypted/],
    [
      'an encrypted column',
      changed((footer) => Object.assign(firstChunk(footer), { encryption: {} })),
      'UNSUPPORTED',
      /encrypted/,
    ],
    ['a footer longer than the file', Buffer.from('PAR1zzzzzzzzPAR1'), 'CORRUPT_FILE', /footer lies outside/],
    ['a flipped byte', flipped, 'CORRUPT_FILE', /column "id".*checksum/],
    ['an unknown codec', inChunk({ codec: Codec.lz4_raw + 1 }), 'UNSUPPORTED', /codec number 8/],
    ['a chunk past the end', inChunk({ compressedSize: 2 ** 40 }), 'CORRUPT_FILE', /outside the file/],
    ['too many rows', withRows(2 ** 50), 'CORRUPT_FILE', /more rows than its columns/],
    ['too few rows', withRows(49), 'CORRUPT_FILE', /more rows than its row group/],
  ])('%s', async (_, bytes, code, message) => {
    await expect(readParquet(bytes)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('verifyChecksums=false reads a page that fails its checksum', async () => {
    expect(await rowsIn(flipped, { verifyChecksums: false })).toHaveLength(50);
  });

  test.each(['maxFooterBytes', 'maxPageBytes', 'maxColumns', 'maxNestingDepth'])('the limit %s', async (option) => {
    const refusal = { code: 'LIMIT_EXCEEDED', message: expect.stringContaining(`option ${option}=1`) };
    await expect(rowsIn(sound, { [option]: 1 })).rejects.toMatchObject(refusal);
  });

  test('a small footer that would decode to a great many objects', async () => {
    const bytes = changed((footer) => Object.assign(footer, { columnOrders: Array(100_000).fill({}) }));
    await expect(rowsIn(bytes, { maxFooterBytes: '1MB' })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('a change to any one byte gives rows or a RowraceError', async () => {
    const unchecked = await writeParquet(table, { compression: 'none', pageChecksums: false, pageIndex: false });
    const bare = withFooter(unchecked, (footer) => Object.assign(footer, { keyValues: [] }));
    for (const [at, byte] of bare.entries()) {
      for (const mask of [0x01, 0xff]) {
        await rowsIn(bare.with(at, byte ^ mask)).catch((error) => expect(error).toBeInstanceOf(RowraceError));
      }
    }
  });
});
