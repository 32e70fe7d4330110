// The kernel against JSON.parse and DuckDB, and against the writer.
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonFormat } from '#dist/formats/json/format.js';
import { jsonReadOptions } from '#dist/formats/json/read-options.js';
import { createReader } from '#dist/formats/json/reader.js';
import { resolveOptions } from '#dist/options/table.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { arbitraryTable, batchesOf, rowsOf, SPARK_KINDS } from '../../support/arbitraries.js';
import { inChunks } from '../../support/bytes.js';
import { duckdb } from '../../support/duckdb.js';
import { scratchFile } from '../../support/files.js';
import { writeBatches } from '../../support/formats.js';
import { expectParsed } from '../../support/json-values.js';
import { readPath } from '../../support/texts.js';

const LINES = { multiLine: false };
const reader = createReader(resolveOptions(jsonReadOptions, []));

function decode(bytes, given, final = true) {
  const block = { bytes, final };
  const fields = given ?? reader.conclude(reader.infer(block, LINES).evidence).fields;
  return reader.decode(block, LINES, { fields, selected: [...fields.keys()], inferred: !given });
}

const key = fc.oneof(
  fc.constantFrom('a', 'b', 'ab', '', 'k'.repeat(29), 'k'.repeat(40)),
  fc.string({ unit: 'binary' }),
);
const { record } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constant(null), fc.boolean(), fc.integer(), fc.string({ unit: 'binary', maxLength: 70 })),
    fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer().map((n) => n / 100),
    ),
    fc.array(tie('value'), { maxLength: 4 }),
    tie('record'),
  ),
  record: fc.dictionary(key, tie('value'), { maxKeys: 4 }),
}));

/** One line, spaced and escaped in one of several ways. */
const line = fc.tuple(record, fc.constantFrom('', ' ', '\t '), fc.boolean()).map(([value, space, ascii]) => {
  const text = JSON.stringify(value, null, space).replaceAll('\n', '');
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return ascii ? text.replace(/[^\0-\x7f]/g, escaped) : text;
});

test('any records are read as JSON.parse reads them', () => {
  fc.assert(
    fc.property(fc.array(line, { maxLength: 8 }), (lines) => {
      const { batch } = decode(Buffer.from(lines.join('\n')));
      expect([batch.rows, batch.malformed]).toEqual([lines.length, undefined]);
      rowsOf([batch]).forEach((row, index) => {
        expectParsed(row, { kind: 'struct', fields: batch.fields }, JSON.parse(lines[index]));
      });
    }),
    { numRuns: 400 },
  );
});

test('the elements of any array are set apart, however it is laid out and cut', async () => {
  const { prepare } = createReader(resolveOptions(jsonReadOptions, [['multiLine', true]]));
  const padded = fc.tuple(record, fc.stringMatching(/^[a[\]{}'/]{0,200}$/, { size: 'max' }));
  await fc.assert(
    fc.asyncProperty(fc.array(padded), fc.nat(4), fc.integer({ min: 1, max: 500 }), async (values, indent, size) => {
      const text = JSON.stringify(values, null, indent);
      const frames = String(await buffer(prepare(inChunks(Buffer.from(text), size)))).split('\x1e');
      expect(frames.filter((frame) => frame.trim()).map((frame) => JSON.parse(frame))).toEqual(JSON.parse(text));
      expect(frames.join('').split('\n')).toHaveLength(text.split('\n').length);
    }),
  );
});

test('a damaged value is malformed exactly when JSON.parse refuses it', () => {
  const damage = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...'"\\,:{}[]0-+.e tu\t/'));
  fc.assert(
    fc.property(line, damage, (text, [where, removed, inserted]) => {
      const at = where % text.length;
      const damaged = Buffer.from(`[${text.slice(0, at)}${inserted}${text.slice(at + removed)}]`).toString();
      let isValid = true;
      try {
        JSON.parse(damaged);
      } catch {
        isValid = false;
      }
      const bytes = Buffer.from(`{"v":[${text}]}\n{"v":${damaged},"end":1}`);
      for (const fields of [undefined, parseDdl('end INT')]) {
        const { batch } = decode(bytes, fields);
        const end = batch.fields.findIndex(({ name }) => name === 'end');
        expect(Boolean(rowsOf([batch])[1][end])).toBe(isValid);
      }
    }),
    { numRuns: 1500 },
  );
});

test('a block may end anywhere', () => {
  const bytes = Buffer.from('{"a":"é\\n"}\n\n{"a":[1,2]} {"a":12}\r{"a":\n{"a":true}');
  const fields = parseDdl('a STRING');
  const whole = decode(bytes, fields);
  for (let end = 0; end < bytes.length; end++) {
    const first = decode(bytes.subarray(0, end), fields, false);
    const second = decode(bytes.subarray(first.consumed), fields);
    expect(rowsOf([first.batch, second.batch])).toEqual(rowsOf([whole.batch]));
    expect(first.lines + second.lines).toBe(whole.lines);
  }
});

test('what the writer wrote is read back under its schema', async () => {
  await fc.assert(
    fc.asyncProperty(arbitraryTable({ kinds: SPARK_KINDS, maxRows: 12 }), async (table) => {
      const bytes = await writeBatches(jsonFormat, batchesOf(table));
      const { batch } = decode(bytes, table.fields);
      expect([rowsOf([batch]), batch.malformed]).toEqual([table.rows, undefined]);
    }),
    { numRuns: 200 },
  );
});

test.each([false, true])('reads what DuckDB wrote, with ARRAY %s', async (array) => {
  const path = scratchFile('duck.json', '');
  const query = `SELECT i, i / 8 AS f, 'é"' || i AS s, [{'n': i, 'l': range(i % 3)}] AS a FROM range(30000) t(i)`;
  await duckdb(`COPY (${query}) TO '${path}' (FORMAT json, ARRAY ${array})`);
  const { rows } = await readPath('json', path, { detect: true });
  const expected = (i) => ({ i, f: Number(i) / 8, s: `é"${i}`, a: [{ n: i, l: [0n, 1n].slice(0, Number(i % 3n)) }] });
  expect(rows).toEqual(Array.from({ length: 30_000 }, (_, i) => expected(BigInt(i))));
});
