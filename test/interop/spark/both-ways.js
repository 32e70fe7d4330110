// Spark reads the files that we write, and we read Spark's: every format, codec and type.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toArrow } from '#dist/columns/arrow/to-arrow.js';
import { write } from '#dist/index.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { arbitraryTable, batchesOf } from '../../support/arbitraries.js';
import { corpusPath, scratchDirectory } from '../../support/files.js';
import { spark } from '../../support/spark.js';
import { compareReads, FAILS, ourSource, ourTable, outcome, partFiles } from './compare.js';

const NUMBERS_AND_TIMES = [
  'BOOLEAN',
  'TINYINT',
  'SMALLINT',
  'INT',
  'BIGINT',
  'FLOAT',
  'DOUBLE',
  'DECIMAL(9,2)',
  'DECIMAL(18,0)',
  'DECIMAL(38,10)',
  'DATE',
  'TIMESTAMP',
  'TIMESTAMP_NTZ',
];
const FLAT = [...NUMBERS_AND_TIMES, 'STRING', 'BINARY'];
const members = (types, separator) => types.map((type, i) => `c${i}${separator}${type}`).join(', ');
const NESTED = [
  `STRUCT<${members(FLAT, ': ')}>`,
  'ARRAY<ARRAY<INT>>',
  'ARRAY<STRUCT<a: TIMESTAMP_NTZ, b: ARRAY<STRING>>>',
  'MAP<STRING, MAP<STRING, DECIMAL(20,2)>>',
];

/** Moves each 64-bit value out of what, in a timestamp, is the last second before 1970. Spark's ORC cannot hold it. */
function avoidingLastSecond(value) {
  if (Array.isArray(value)) return value.map(avoidingLastSecond);
  return typeof value === 'bigint' && value < 0n && value > -1_000_000n ? value - 1_000_000n : value;
}

function generated(types, adjust = (rows) => rows) {
  const fields = parseDdl(members(types, ' '));
  const [table] = fc.sample(arbitraryTable({ fields, minRows: 60, maxRows: 60 }), 1);
  return () => batchesOf({ fields, rows: adjust(table.rows) }).map(toArrow);
}

/** Spark's default patterns stop at milliseconds. */
const MICROSECONDS = {
  timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  timestampNTZFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
};
const TEXT_CODECS = ['none', 'gzip', 'deflate', 'bzip2', 'lz4', 'snappy'];

/** For each format, the options that Spark needs to read and to write without loss. We write with none. */
const FORMATS = {
  parquet: {
    codecs: ['none', 'snappy', 'gzip', 'zstd', 'lz4', 'lz4_raw'],
    data: generated([...FLAT, ...NESTED, 'MAP<INT, DATE>']),
  },
  orc: {
    codecs: ['none', 'snappy', 'zlib', 'zstd', 'lz4'],
    data: generated([...FLAT, ...NESTED, 'MAP<INT, DATE>'], avoidingLastSecond),
  },
  json: { codecs: TEXT_CODECS, data: generated([...FLAT, ...NESTED]), writing: MICROSECONDS },
  csv: {
    codecs: TEXT_CODECS,
    data: generated([...NUMBERS_AND_TIMES, 'STRING']),
    reading: { escape: '"', multiLine: true, nullValue: 'no value is this' },
    writing: { ...MICROSECONDS, escape: '"', ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false },
  },
  xml: {
    codecs: TEXT_CODECS,
    data: generated(NUMBERS_AND_TIMES),
    common: { rowTag: 'ROW' },
    writing: MICROSECONDS,
  },
  text: {
    codecs: TEXT_CODECS,
    // Enough for several of Hadoop's blocks.
    data: () => Array.from({ length: 600 }, (_, i) => ({ value: `é${BigInt(i + 2) ** 300n}` })),
  },
};

describe.each(Object.entries(FORMATS))('%s both ways', (format, { codecs, data, common, reading, writing }) => {
  const isTyped = format === 'parquet' || format === 'orc';

  async function prepare() {
    const directory = scratchDirectory();
    const original = { format: 'parquet', paths: [join(directory, 'original.parquet')] };
    await pipeline(data(), write.saveFile(original.paths[0]));
    const expected = await ourTable(original);
    const inputAt = (path, options) => ({
      format,
      paths: [path],
      options: { ...common, ...options },
      schema: isTyped ? undefined : expected[0],
    });
    const [ours, theirs] = [join(directory, 'ours'), join(directory, 'theirs')];
    const writer = write.format(format).options(common);
    const saveOurs = (compression) => pipeline(ourSource(original), writer.options({ compression }).save(ours));
    return { original, expected, inputAt, ours, theirs, saveOurs };
  }

  test.each(codecs)('Spark reads our %s', async (compression) => {
    const { expected, inputAt, ours, saveOurs } = await prepare();
    await saveOurs(compression);
    expect(await spark.table(inputAt(ours, reading))).toEqual(expected);
  });

  test.each(codecs)("we read Spark's %s, and name our files as it does", async (compression) => {
    const { original, expected, inputAt, ours, theirs, saveOurs } = await prepare();
    await spark.save(original, { format, path: theirs, options: { ...common, ...writing, compression } });
    expect(await ourTable(inputAt(theirs))).toEqual(expected);

    await saveOurs(compression);
    const names = (directory) => partFiles(directory).map((name) => name.replace(/[\da-f]{8}-[\da-f-]{27}/, 'uuid'));
    expect(names(ours)).toEqual(names(theirs));
  });

  if (!isTyped) {
    test('Spark reads our zstd, which it cannot write', async () => {
      const { expected, inputAt, ours, saveOurs } = await prepare();
      await saveOurs('zstd');
      expect(await spark.table(inputAt(ours, reading))).toEqual(expected);
    });
  }
});

describe('columnar files: differences', () => {
  /** What Spark makes of a file of ours with one value. */
  async function readBySpark(format, type, a, options = {}) {
    const path = join(scratchDirectory(), 'file');
    await pipeline([{ a }], write.format(format).schema(`a ${type}`).options(options).saveFile(path));
    return outcome(() => spark.table({ format, paths: [path] }));
  }

  test('an ORC timestamp in the last second before 1970 is late when Spark writes it, and refused when we do', async () => {
    const path = join(scratchDirectory(), 'theirs');
    await spark.save("SELECT TIMESTAMP '1969-12-31 23:59:59.5' AS a", { format: 'orc', path });
    const input = { format: 'orc', paths: [path] };
    const late = ['a TIMESTAMP', ['1970-01-01T00:00:00.5']];
    expect([await spark.table(input), await ourTable(input)]).toEqual([late, late]);
    expect(await readBySpark('orc', 'TIMESTAMP', new Date(-500))).toBe(FAILS);
  });

  test("ORC's default codec is zstd in Spark, and snappy here", async () => {
    const [ours, theirs] = ['ours', 'theirs'].map((name) => join(scratchDirectory(), name));
    await spark.save('SELECT 1 AS a', { format: 'orc', path: theirs });
    await pipeline([{ a: 1 }], write.orc(ours));
    expect([theirs, ours].map((path) => partFiles(path)[0].split('.')[1])).toEqual(['zstd', 'snappy']);
  });

  test.each(['INT96', 'TIMESTAMP_MILLIS'])(
    'Spark reads Parquet with outputTimestampType=%s',
    async (outputTimestampType) => {
      const table = await readBySpark('parquet', 'TIMESTAMP', new Date('1500-01-05T10:20:30.5Z'), {
        outputTimestampType,
      });
      expect(table).toEqual(['a TIMESTAMP', ['1500-01-05T10:20:30.5']]);
    },
  );

  const UUID = '00000000-0000-0000-0000-000000000001';
  test.each([
    ['parquet', 'UINT', 4e9, ['a BIGINT', [4_000_000_000n]]],
    ['parquet', 'UBIGINT', 2n ** 63n, ['a DECIMAL(20,0)', ['9223372036854775808']]],
    ['parquet', 'TIMESTAMP(9)', new Date(0), FAILS],
    ['parquet', 'UUID', UUID, FAILS],
    ['parquet', 'TIME', '00:00:01', FAILS],
    ['parquet', 'FLOAT16', 1.5, FAILS],
    ['orc', 'UINT', 4e9, ['a BIGINT', [4_000_000_000n]]],
    ['orc', 'UBIGINT', 2n ** 63n, ['a DECIMAL(20,0)', ['9223372036854775808']]],
    ['orc', 'TIMESTAMP(9)', new Date(0), ['a TIMESTAMP', ['1970-01-01T00:00:00']]],
    ['orc', 'UUID', UUID, ['a BINARY', [UUID.replaceAll('-', '')]]],
    ['orc', 'TIME', '00:00:01', ['a BIGINT', [1_000_000n]]],
    ['orc', 'FLOAT16', 1.5, ['a FLOAT', [1.5]]],
  ])('in %s, what Spark makes of a %s, which it lacks', async (format, type, value, expected) => {
    expect(await readBySpark(format, type, value)).toEqual(expected);
  });

  test.each(['parquet', 'orc'])('Spark needs a library of its own for brotli in %s', async (format) => {
    expect(await readBySpark(format, 'INT', 1, { compression: 'brotli' })).toBe(FAILS);
  });
});

describe("Spark's columnar test files", () => {
  const names = readdirSync(corpusPath('spark', 'test-data'));
  const matching = (pattern, rest) => names.filter((name) => pattern.test(name)).map((corpus) => ({ corpus, ...rest }));
  const rebasing = (mode) => ({ datetimeRebaseMode: mode, int96RebaseMode: mode });
  compareReads('orc', matching(/\.orc$/));
  compareReads('parquet', [
    ...matching(/(?<!nanos)\.parq(uet)?$/),
    ...matching(/v2_4_5/, { options: rebasing('LEGACY') }),
    ...matching(/v2_4_5/, { options: rebasing('EXCEPTION'), fails: true }),
    {
      corpus: 'timestamp-nanos.parquet',
      where: 'id = 3',
      spark: FAILS,
      ours: ['id BIGINT, name STRING, birthday TIMESTAMP(9)', [3n, 'Cecilia', '2022-11-15T18:32:09.123534758']],
    },
  ]);
});
