// No value is changed by a trip through text, and no guess at a type costs data.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import { mapRows, read, toRows, where, write } from '#dist/index.js';
import { duckdb } from '../support/duckdb.js';
import { scratchDirectory, scratchFile } from '../support/files.js';

const lines = (items) => `${items.join('\n')}\n`;

describe('CSV to JSON to CSV', () => {
  const SCHEMA =
    'id BIGINT, price DECIMAL(4,2), vast DECIMAL(38,10), at TIMESTAMP, wall TIMESTAMP_NTZ, day DATE, code STRING, note STRING';
  const VAST = '1234567890123456789012345678.9012345678';
  const CSV = lines([
    'id,price,vast,at,wall,day,code,note',
    `9007199254740993,19.99,${VAST},1969-12-31T23:59:59.999999Z,1969-12-31T23:59:59.999999,1969-12-31,007,""`,
    `9223372036854775807,-0.01,-${VAST},9999-12-31T23:59:59.999999Z,9999-12-31T23:59:59.999999,9999-12-31,12,`,
    // New York's clocks skipped this time of day.
    '-9223372036854775808,,,2024-03-10T02:30:00.000Z,2024-03-10T02:30:00.000,,,text',
  ]);
  const JSON_LINES = lines([
    `{"id":9007199254740993,"price":19.99,"vast":${VAST},"at":"1969-12-31T23:59:59.999999Z","wall":"1969-12-31T23:59:59.999999","day":"1969-12-31","code":"007","note":""}`,
    `{"id":9223372036854775807,"price":-0.01,"vast":-${VAST},"at":"9999-12-31T23:59:59.999999Z","wall":"9999-12-31T23:59:59.999999","day":"9999-12-31","code":"12","note":null}`,
    '{"id":-9223372036854775808,"price":null,"vast":null,"at":"2024-03-10T02:30:00.000Z","wall":"2024-03-10T02:30:00.000","day":null,"code":null,"note":"text"}',
  ]);

  const TRIPS = `
    import { pipeline } from 'node:stream/promises';
    import { mapRows, read, write } from '#dist/index.js';
    const [directory, schema] = process.argv.slice(1);
    const trips = { declared: [read.schema(schema)], inferred: [read.option('inferSchema', true)], rows: [read.schema(schema), true] };
    for (const [name, [reader, throughRows]] of Object.entries(trips)) {
      const [json, csv] = ['jsonl', 'csv'].map((extension) => \`\${directory}/\${name}.\${extension}\`);
      const middle = () => (throughRows ? [mapRows((row) => row)] : []);
      await pipeline(reader.csv(directory + '/in.csv', { header: true }), ...middle(), write.format('json').saveFile(json));
      await pipeline(reader.json(json), ...middle(), write.format('csv').option('header', true).saveFile(csv));
    }`;

  test.each(['UTC', 'America/New_York', 'Asia/Kathmandu'])('changes no value under TZ=%s', (TZ) => {
    const directory = dirname(scratchFile('in.csv', CSV));
    execFileSync(process.execPath, ['--input-type=module', '--eval', TRIPS, directory, SCHEMA], {
      env: { ...process.env, TZ },
    });
    for (const trip of ['declared', 'inferred', 'rows']) {
      expect(readFileSync(join(directory, `${trip}.jsonl`), 'utf8'), trip).toBe(JSON_LINES);
      expect(readFileSync(join(directory, `${trip}.csv`), 'utf8'), trip).toBe(CSV);
    }
  });
});

/** Text as a pipe delivers it. */
function pipeOf(content) {
  const bytes = Buffer.from(content);
  const size = 1 << 16;
  const chunkAt = (_, i) => bytes.subarray(i * size, (i + 1) * size);
  return Readable.from(Array.from({ length: Math.ceil(bytes.length / size) }, chunkAt));
}

async function rowsFrom(...streams) {
  const rows = [];
  await pipeline(...streams, toRows(), async (source) => {
    for await (const row of source) rows.push(row);
  });
  return rows;
}

async function textFrom(...streams) {
  const [output] = await Promise.all([text(streams.at(-1)), pipeline(...streams)]);
  return output;
}

const COUNT = 30_000;
const INTEGERS = Array.from({ length: COUNT }, (_, n) => String(n));
/** Padding puts the last line far beyond the sample of a pipe. */
const PADDING = 'x'.repeat(180);
const csv = read.format('csv').options({ header: true, inferSchema: true });
const json = read.format('json');
const parquetPath = () => join(scratchDirectory(), 'out.parquet');

describe.each([
  ['1.5', 'DOUBLE'],
  ['007', 'VARCHAR'],
])('30,000 integers and then %s', (last, storedType) => {
  const values = [...INTEGERS, last];
  const short = lines(['n', ...values]);
  const long = lines(['n,pad', ...values.map((value) => `${value},${PADDING}`)]);
  const valuesOf = (rows) => rows.map(({ n }) => String(n)).join();

  test('from a file, all have the type that holds the last', async () => {
    const path = parquetPath();
    await pipeline(csv.load(scratchFile('in.csv', long)), write.saveFile(path));
    const sql = `SELECT any_value(typeof(n)) AS type, count(n)::INT AS count, last(n)::TEXT AS last FROM '${path}'`;
    expect(await duckdb(sql)).toEqual([{ type: storedType, count: COUNT + 1, last }]);
    expect(valuesOf(await rowsFrom(csv.load(scratchFile('in.csv', short))))).toBe(values.join());
  });

  test('from a pipe, rows, JSON and CSV follow the wider type', async () => {
    for (const input of [short, long])
      expect(valuesOf(await rowsFrom(pipeOf(input), csv.decode()))).toBe(values.join());
    const mapped = await rowsFrom(
      pipeOf(long),
      csv.decode(),
      mapRows(({ n }) => ({ n })),
    );
    expect(valuesOf(mapped)).toBe(values.join());

    const asJson = await textFrom(pipeOf(long), csv.decode(), write.format('json').encode());
    expect(
      valuesOf(
        asJson
          .trimEnd()
          .split('\n')
          .map((line) => JSON.parse(line)),
      ),
    ).toBe(values.join());

    const asCsv = await textFrom(pipeOf(long), csv.decode(), write.format('csv').option('header', true).encode());
    expect(asCsv.replaceAll('.0,', ',') === long).toBe(true);
  });

  test('from a pipe, Parquet stops, says where and what to do, and leaves no file', async () => {
    const path = parquetPath();
    const sink = write.saveFile(path);
    await expect(pipeline(pipeOf(long), csv.decode(), sink)).rejects.toMatchObject({
      code: 'SCHEMA_CHANGED',
      column: 'n',
      line: COUNT + 2,
      message: expect.stringContaining('.schema()'),
    });
    await sink.done;
    expect(readdirSync(dirname(path))).toEqual([]);
  });
});

test('a filter on a pipe sees a late fraction as it is', async () => {
  const input = lines(['n,pad', ...[...INTEGERS, '1.5'].map((value) => `${value},${PADDING}`)]);
  const rows = await rowsFrom(pipeOf(input), csv.decode(), where('n > 1.2 AND n < 1.7'));
  expect(rows.map(({ n }) => n)).toEqual([1.5]);
});

describe('a JSON key that first shows on the last line', () => {
  const input = lines([...INTEGERS.map((n) => `{"n":${n},"pad":"${PADDING}"}`), '{"n":-1,"late":"here"}']);

  test('from a file, is a column from the start', async () => {
    const path = parquetPath();
    await pipeline(json.load(scratchFile('in.jsonl', input)), write.saveFile(path));
    const sql = `SELECT count(n)::INT AS count, list(late) FILTER (late IS NOT NULL) AS late FROM '${path}'`;
    expect(await duckdb(sql)).toEqual([{ count: COUNT + 1, late: ['here'] }]);
  });

  test('from a pipe, reaches rows and JSON', async () => {
    const rows = await rowsFrom(pipeOf(input), json.decode());
    expect([rows.length, rows.at(-1).late]).toEqual([COUNT + 1, 'here']);
    const output = (await textFrom(pipeOf(input), json.decode(), write.format('json').encode())).trimEnd().split('\n');
    expect([output.length, output.at(-1)]).toEqual([COUNT + 1, '{"n":-1,"pad":null,"late":"here"}']);
  });

  test.each(['parquet', 'csv'])('from a pipe, stops %s, which cannot add a column', async (format) => {
    const sink = write.format(format).saveFile(join(scratchDirectory(), 'out'));
    const run = pipeline(pipeOf(input), json.decode(), sink);
    await expect(run).rejects.toMatchObject({ code: 'SCHEMA_CHANGED', column: 'late', line: COUNT + 1 });
    await sink.done;
  });
});
