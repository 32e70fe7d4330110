// A value is spelt the same wherever it becomes text.
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import { mapRows, read, where, write } from '#dist/index.js';
import { scalarText } from '#dist/rows/text.js';
import { scratchDirectory } from '../support/files.js';

const encode = (writer, ...stages) => pipeline(...stages, writer.encode(), text);

test.each([
  ['DOUBLE', 'float64'],
  ['FLOAT', 'float32'],
])('a %s is shown as CSV writes it', async (type, kind) => {
  const sizes = [0, 1, 0.1, 0.001, 0.00099, 1e-4, 1.5e-30, 9_999_999, 1e7, 12_345_678, 1e21, Infinity, NaN];
  const values = sizes.flatMap((size) => [size, -size]).map(kind === 'float32' ? Math.fround : Number);
  const csv = await encode(write.format('csv').schema(`x ${type}`), Readable.from(values.map((x) => ({ x }))));
  expect(values.map((value) => scalarText(value, { kind }))).toEqual(csv.trimEnd().split('\n'));
});

describe('infinite dates and timestamps', () => {
  const schema = 'day DATE, at TIMESTAMP, local TIMESTAMP_NTZ';
  const CSV = 'infinity,infinity,infinity\n-infinity,-infinity,-infinity\n';
  const strict = read.schema(schema).option('mode', 'failFast');
  const infinities = (options) => [Readable.from([CSV]), strict.format('csv').options(options).decode()];
  const csv = write.format('csv');

  test.each([
    {},
    { timeZone: 'Asia/Seoul' },
    { dateFormat: 'd.M.yyyy', timestampFormat: 'd.M.yyyy H:mm', timestampNTZFormat: 'd.M.yyyy H:mm' },
  ])('are words in CSV with %j', async (options) => {
    expect(await encode(csv.options(options), ...infinities(options))).toBe(CSV);
  });

  test.each(['json', 'xml', 'parquet', 'orc', 'arrow'])('survive %s', async (format) => {
    const path = join(scratchDirectory(), 'out');
    await pipeline(...infinities(), write.format(format).option('rowTag', 'row').saveFile(path));
    expect(await encode(csv, strict.format(format).option('rowTag', 'row').load(path))).toBe(CSV);
  });

  test('are words in SQLite', async () => {
    const url = `sqlite:${join(scratchDirectory(), 'out.db')}`;
    await pipeline(...infinities(), write.jdbc(url, 'spans'));
    expect(await encode(csv, read.jdbc(url, 'spans'))).toBe(CSV);
  });

  test('survive as the names of partitions', async () => {
    const path = join(scratchDirectory(), 'out');
    await pipeline(...infinities(), write.partitionBy('at', 'local').save(path));
    expect((await encode(csv, read.schema(schema).load(path))).split('\n').sort()).toEqual(CSV.split('\n').sort());
  });

  test.each(["day < 'infinity'", "at = '-infinity'", "local != 'infinity'"])('are found by %s', async (filter) => {
    expect(await encode(csv, ...infinities(), where(filter))).toBe('-infinity,-infinity,-infinity\n');
  });

  test('pass through rows, as the last and the first Date', async () => {
    const rows = [];
    const keep = mapRows((row) => rows.push(row) && { ...row });
    expect(await encode(csv, ...infinities(), keep)).toBe(CSV);
    expect(rows.map(({ at }) => at.getTime())).toEqual([8.64e15, -8.64e15]);
    expect(JSON.stringify(rows[1])).toBe('{"day":"-infinity","at":"-infinity","local":"-infinity"}');
  });
});
