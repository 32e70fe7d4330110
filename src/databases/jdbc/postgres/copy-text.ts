// Columns as the text that PostgreSQL takes in. The server parses it as each column's own type, whatever that is.
import type { Batch, Column } from '../../../columns/batch.js';
import { freeBatch } from '../../../columns/buffers.js';
import { conformColumn } from '../../../columns/conform.js';
import { columnOf, columnValues, type Scalar } from '../../../columns/scalar.js';
import { columnPrinter } from '../../../formats/print/column.js';
import { BINARY, isNested, STRING } from '../../../schema/types.js';
import { Kernel } from '../../../wasm/kernel.js';
import type { PostgresKernel } from './kernel.js';
import { postgresText } from './text.js';
import { leafOf } from './types.js';

/** 0001-01-02 and 9999-12-30, as days since 1970. Between them, ISO 8601 is PostgreSQL's text too. */
const [FIRST_PLAIN_DAY, LAST_PLAIN_DAY] = [-719_161, 2_932_895];
const DAYS_PER_HIGH_WORD = 2 ** 32 / 86_400e6;

function hasFarDates({ type, values, length }: Column): boolean {
  if (type.kind !== 'date' && type.kind !== 'timestamp') return false;
  const [step, scale] = type.kind === 'date' ? [1, 1] : [2, DAYS_PER_HIGH_WORD];
  const words = new Int32Array(values.buffer, values.byteOffset, length * step);
  for (let i = step - 1; i < words.length; i += step) {
    if (words[i] * scale < FIRST_PLAIN_DAY || words[i] * scale > LAST_PLAIN_DAY) return true;
  }
  return false;
}

/** Lays columns out as `kernels/postgres/text.ts` takes them. */
function putColumns(kernel: PostgresKernel, columns: Column[]): number {
  const addresses = columns.flatMap(({ validity, offsets, values }) =>
    [validity, offsets, values].map((buffer) => (buffer ? kernel.put(buffer) : 0)),
  );
  return kernel.put(Int32Array.from(addresses));
}

/** A STRING column with the nulls of `column`, whose texts `write` puts in at most `room` bytes. */
function textsFrom(
  column: Column,
  room: number,
  write: (kernel: PostgresKernel, offsets: number, out: number) => number,
): Column {
  return Kernel.use('postgres', (kernel: PostgresKernel) => {
    const offsetBytes = (column.length + 1) * 4;
    const [offsets, out] = [kernel.alloc(offsetBytes), kernel.alloc(room)];
    const size = write(kernel, offsets, out);
    const ends = new Int32Array(kernel.copyOut(offsets, offsetBytes).buffer);
    return { ...column, type: STRING, values: kernel.copyOut(out, size), offsets: ends, children: [] };
  });
}

export function postgresTexts(column: Column): Column {
  const { type, length } = column;
  if (type.kind === 'string') return column;
  if (type.kind === 'null') return conformColumn(column, STRING);
  if (type.kind === 'binary' || type.kind === 'fixedBinary') {
    const bytes = conformColumn(column, BINARY);
    return textsFrom(bytes, 2 * (bytes.values.length + length), (kernel, offsets, out) =>
      kernel.exports.hexText(putColumns(kernel, [bytes]), length, offsets, out),
    );
  }
  if (type.kind === 'array' && !isNested(leafOf(type).leaf)) {
    const elements = postgresTexts(column.children[0]);
    const quoted = type.element.type.kind !== 'array';
    return textsFrom(column, 2 * elements.values.length + 5 * elements.length + 2 * length, (kernel, offsets, out) => {
      const [lists, items] = [putColumns(kernel, [column]), putColumns(kernel, [elements])];
      return kernel.exports.joinArrays(lists, length, items, quoted, offsets, out);
    });
  }
  if (!hasFarDates(column)) return columnPrinter(type)(column);
  const texts = columnValues(column).map((value) => (value === null ? null : postgresText(value as Scalar, type)));
  return columnOf(STRING, texts);
}

/** A batch in COPY's text format. The batch is freed. */
export function copyText(batch: Batch): Uint8Array<ArrayBuffer> {
  const { columns, rows } = batch;
  const texts = columns.map(postgresTexts);
  return Kernel.use('postgres', (kernel: PostgresKernel) => {
    const table = putColumns(kernel, texts);
    const out = kernel.alloc(texts.reduce((sum, { values }) => sum + 2 * values.length + 3 * rows, 0));
    freeBatch({ ...batch, columns: [...columns, ...texts] });
    return kernel.copyOut(out, kernel.exports.copyText(table, texts.length, rows, out));
  });
}
