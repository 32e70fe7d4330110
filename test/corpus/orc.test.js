import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { concatBatches, sliceBatch, takeBatch, takeColumn } from '#dist/columns/reshape.js';
import { isNull } from '#dist/columns/scalar.js';
import { matchingRows } from '#dist/filter/evaluate.js';
import { formatDdl } from '#dist/schema/ddl.js';
import { parseDecimal } from '#dist/schema/decimal.js';
import { isFloat, isNested } from '#dist/schema/types.js';
import { rowsOf } from '../support/arbitraries.js';
import { corpusPath } from '../support/files.js';
import { readMatching, readOrc } from '../support/orc.js';
import { comparableRows, readWithPyarrow } from '../support/pyarrow-values.js';

const paths = new Map(
  ['orc', 'orc-rust', 'spark', 'definitive-guide']
    .flatMap((name) => readdirSync(corpusPath(name), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile() && entry.name.endsWith('.orc'))
    .map((entry) => [basename(entry.name, '.orc'), join(entry.parentPath, entry.name)]),
);

async function read(name, settings) {
  const { fields, batches } = await readOrc(readFileSync(paths.get(name)), settings);
  return { fields, rows: rowsOf(batches) };
}

const answerPath = (name) => corpusPath('orc/examples/expected', `${name}.jsn.gz`);
const names = [...paths.keys()];
const answered = names.filter((name) => existsSync(answerPath(name)));
const large = ['demo-12-zlib', 'patched_int'];
/** pyarrow does not rebase, and needs a struct at the root. */
const unlikePyarrow = [
  'before_1582_date_v2_4.snappy',
  'before_1582_ts_v2_4.snappy',
  'TestOrcFile.testWithoutCompressionBlockSize',
];

/** A value of an answer file, whose numbers have been kept as text, as it is stored. */
function fromAnswer(value, type) {
  if (value === null) return null;
  if (isFloat(type)) return type.kind === 'float32' ? Math.fround(value) : Number(value);
  switch (type.kind) {
    case 'struct':
      if (type.fields[0].name !== 'tag')
        return type.fields.map((member) => fromAnswer(value[member.name], member.type));
      return type.fields.map((member, i) => {
        if (i === 0) return Number(value.tag);
        return i - 1 === Number(value.tag) ? fromAnswer(value.value, member.type) : null;
      });
    case 'array':
      return value.map((item) => fromAnswer(item, type.element.type));
    case 'map':
      return value.map((entry) => [fromAnswer(entry.key, type.key.type), fromAnswer(entry.value, type.value.type)]);
    case 'binary':
      return Uint8Array.from(value);
    case 'decimal':
      return parseDecimal(value, type.precision, type.scale);
    case 'date':
      return Date.parse(value) / 86_400_000;
    case 'timestamp': {
      const [whole, fraction] = value.split('.');
      const digits = type.unit === 'ns' ? 9 : 6;
      return BigInt(Date.parse(`${whole}Z`) / 1000) * 10n ** BigInt(digits) + parseDecimal(`.${fraction}`, 9, digits);
    }
    case 'int64':
      return BigInt(value);
    default:
      return type.kind.startsWith('int') ? Number(value) : value;
  }
}

function readAnswer(name, fields) {
  const text = String(gunzipSync(readFileSync(answerPath(name)))).replace(
    /"(?:[^"\\]|\\.)*"|(-?\d[\d.e+-]*)/g,
    (token, number) => (number ? `"${number}"` : token),
  );
  return text
    .split('\n')
    .filter((line) => line !== '')
    .map((line) => JSON.parse(line))
    .map((row) => fields.map(({ name, type }) => fromAnswer(typeof row === 'object' ? row[name] : row, type)));
}

test.each(answered)('%s equals its answer file', async (name) => {
  const { fields, rows } = await read(name, { batchBytes: 20_000 });
  if (name === 'orc-file-11-format') {
    // The program that made the answers cut decimals of no declared scale to six digits. The file holds seven.
    expect(rows[0].at(-1)).toBe(parseDecimal('12345678.6547456', 38, 10));
    for (const row of rows) row.push((row.pop() / 10_000n) * 10_000n);
  }
  const answer = readAnswer(name, fields);
  const differing = rows.findIndex((row, i) => !isDeepStrictEqual(row, answer[i]));
  expect([rows.length, rows[differing]]).toEqual([answer.length, answer[differing]]);
});

describe('as pyarrow reads it', () => {
  const compared = names.filter((name) => ![...answered, ...large, ...unlikePyarrow].includes(name));
  let expected;
  beforeAll(() => {
    expected = readWithPyarrow(compared.map((name) => paths.get(name)));
  });

  test.each(compared)('%s', async (name) => {
    const theirs = expected[compared.indexOf(name)];
    const { fields, rows } = await read(name, { options: { timestampUnit: 'ns' } });
    expect(fields.map((field) => field.name)).toEqual(theirs.names);
    expect(comparableRows(fields, rows)).toEqual(theirs.rows);
  });

  test.each(large)('%s', async (name) => {
    const { batches } = await readOrc(readFileSync(paths.get(name)));
    const program = `
import hashlib, sys, pyarrow as pa, pyarrow.orc as orc
for column in orc.read_table(sys.argv[1]).columns:
    array = column.combine_chunks().drop_null()
    size = array.buffers()[1].to_pybytes()[4 * len(array):][:4] if pa.types.is_string(array.type) else None
    data = array.buffers()[-1].to_pybytes()[: int.from_bytes(size, "little") if size else 4 * len(array)]
    print(column.null_count, hashlib.sha1(data).hexdigest())`;
    const theirs = execFileSync(process.env.ROWRACE_PYTHON, ['-c', program, paths.get(name)], { encoding: 'utf8' });
    const ours = concatBatches(batches).columns.map((column) => {
      const present = Int32Array.from({ length: column.length }, (_, i) => i).filter((i) => !isNull(column, i));
      return `${column.nullCount} ${createHash('sha1').update(takeColumn(column, present).values).digest('hex')}\n`;
    });
    expect(ours.join('')).toBe(theirs);
  });
});

test("Spark 2's dates and timestamps are in the hybrid calendar", async () => {
  expect((await read('before_1582_date_v2_4.snappy')).rows).toEqual([[Date.parse('1200-01-01') / 86_400_000]]);
  const micros = BigInt(Date.parse('1001-01-01T01:02:03Z')) * 1000n + 123_456n;
  expect((await read('before_1582_ts_v2_4.snappy')).rows).toEqual([[micros]]);
});

test('a root that is no struct is one column, and the stripes give the count that the footer lacks', async () => {
  const { fields, rows } = await read('TestOrcFile.testWithoutCompressionBlockSize');
  expect(formatDdl(fields)).toBe('value BIGINT');
  expect(rows.flat()).toEqual(Array.from({ length: 100 }, (_, i) => BigInt(i + 1)));
});

test('a legacy decimal with more digits than legacyDecimalScale is refused', async () => {
  const options = { legacyDecimalScale: 6 };
  await expect(read('orc-file-11-format', { options })).rejects.toThrow(/"decimal1".*option legacyDecimalScale/);
});

test.each(names.filter((name) => !large.includes(name)))(
  'the statistics and row index of %s hide no row',
  async (name) => {
    const bytes = readFileSync(paths.get(name));
    const { fields, batches } = await readOrc(bytes);
    if (batches.length === 0) return expect(fields).not.toEqual([]);
    const whole = concatBatches(batches);
    const samples = [0, whole.rows >> 1, whole.rows - 1].flatMap((row) => rowsOf([sliceBatch(whole, row, row + 1)]));
    for (const [i, { name: columnName, type }] of fields.entries()) {
      const column = { path: [columnName], type };
      for (const value of new Set(samples.map((row) => (isNested(type) ? null : row[i])))) {
        const filter = value === null ? { op: 'isNull', column } : { op: 'compare', column, comparison: '=', value };
        const expected = rowsOf([takeBatch(whole, matchingRows(filter, whole))]);
        expect(isDeepStrictEqual((await readMatching(bytes, filter)).rows, expected), columnName).toBe(true);
      }
    }
  },
);

test("row groups are skipped by the Java writer's index", async () => {
  const bytes = readFileSync(paths.get('TestOrcFile.testPredicatePushdown'));
  const filter = {
    op: 'compare',
    column: { path: ['int1'], type: { kind: 'int32' } },
    comparison: '=',
    value: 750_000,
  };
  const { rows, pruning } = await readMatching(bytes, filter);
  expect([rows, pruning['row groups']]).toEqual([[[750_000, '61a8']], { skipped: 3, total: 4 }]);
});
