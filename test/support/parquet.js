// Runs the Parquet writer and reader through their contracts, with no streams around them.
import fc from 'fast-check';
import { takeBatch } from '#dist/columns/reshape.js';
import { RowraceError } from '#dist/errors.js';
import { matchingRows } from '#dist/filter/evaluate.js';
import { parquetFormat } from '#dist/formats/parquet/format.js';
import { resolveOptions } from '#dist/options/table.js';
import { batchesOf, rowsOf } from './arbitraries.js';

/** Write options that cut even a small table into many pages and row groups. */
export function arbitraryLayout() {
  return fc.record({
    rowGroupRows: fc.integer({ min: 5, max: 80 }),
    pageRows: fc.integer({ min: 1, max: 30 }),
    pageBytes: fc.constantFrom(16, 200, 1 << 20),
    dictionaryBytes: fc.constantFrom(20, 1 << 20),
    compression: fc.constantFrom('none', 'snappy', 'lz4_raw'),
  });
}

export async function parquetWriter(fields, options = {}) {
  const { createWriter } = await import(parquetFormat.writer);
  const values = resolveOptions(parquetFormat.writeOptions, Object.entries(options));
  return createWriter(fields, values, { appending: false, groupBytesLimit: 32 << 20 });
}

/** The bytes of a file that holds `table`, which the writer is given in batches of `batchRows`. */
export async function writeParquet({ fields, rows }, options = {}, batchRows = 1000) {
  const writer = await parquetWriter(fields, options);
  const file = writer.assemble();
  const chunks = file.begin();
  for (let row = 0; row < rows.length; row += writer.group.rows) {
    const group = writer.encode(batchesOf({ fields, rows: rows.slice(row, row + writer.group.rows) }, batchRows));
    chunks.push(...file.add(structuredClone(group)));
  }
  return Buffer.concat([...chunks, ...file.end()]);
}

/** `bytes` as a file that counts what is read of it. */
function rangesOf(bytes) {
  const file = {
    size: bytes.length,
    bytesRead: 0,
    read(offset, length) {
      if (!(offset >= 0 && length >= 0 && offset + length <= bytes.length)) {
        throw new RowraceError('CORRUPT_FILE', 'a range lies outside the file');
      }
      file.bytesRead += length;
      return new Uint8Array(bytes.subarray(offset, offset + length));
    },
    readInto: (target, offset) => target.set(file.read(offset, target.length)),
  };
  return file;
}

/** Reads bytes, or a file of byte ranges. `onBatch` takes the batches in place of the result. */
export async function readParquet(source, { options = {}, columns, filter, batchBytes = 1 << 20, onBatch } = {}) {
  const { createReader } = await import(parquetFormat.reader);
  const reader = await createReader(resolveOptions(parquetFormat.readOptions, Object.entries(options)));
  const file = source instanceof Uint8Array ? rangesOf(source) : source;
  const footer = await reader.open(file);
  const { parts, pruning } = await footer.plan({ columns: columns ?? footer.fields.map(({ name }) => name), filter });
  const batches = [];
  for (const part of parts) {
    for await (const batch of reader.read(file, JSON.parse(JSON.stringify(part)), batchBytes)) {
      if (onBatch) onBatch(batch);
      else batches.push(batch);
    }
  }
  return { fields: footer.fields, rows: footer.rows, batches, pruning, bytesRead: file.bytesRead };
}

/** The rows that match a bound `filter`, which the reader is told of unless `push` is false. */
export async function readMatching(source, filter, { push = true, ...settings } = {}) {
  const result = await readParquet(source, { ...settings, filter: push ? filter : undefined });
  return { ...result, rows: rowsOf(result.batches.map((batch) => takeBatch(batch, matchingRows(filter, batch)))) };
}
