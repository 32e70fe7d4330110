// Runs the writer and reader of a format with a footer through their contracts, with no streams around them.
import { takeBatch } from '#dist/columns/reshape.js';
import { RowraceError } from '#dist/errors.js';
import { matchingRows } from '#dist/filter/evaluate.js';
import { resolveOptions } from '#dist/options/table.js';
import { batchesOf, rowsOf } from './arbitraries.js';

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

export function driveFormat(format) {
  async function openWriter(fields, options = {}) {
    const { createWriter } = await import(format.writer);
    const values = resolveOptions(format.writeOptions, Object.entries(options));
    return createWriter(fields, values, { appending: false, groupBytesLimit: 32 << 20 });
  }

  /** The bytes of a file that holds `table`, which the writer is given in batches of `batchRows`. */
  async function write({ fields, rows }, options = {}, batchRows = 1000) {
    const writer = await openWriter(fields, options);
    const file = writer.assemble();
    const chunks = file.begin();
    for (let row = 0; row < rows.length; row += writer.group.rows) {
      const group = writer.encode(batchesOf({ fields, rows: rows.slice(row, row + writer.group.rows) }, batchRows));
      chunks.push(...file.add(structuredClone(group)));
    }
    return Buffer.concat([...chunks, ...file.end()]);
  }

  /** Reads bytes, or a file of byte ranges. `onBatch` takes the batches in place of the result. */
  async function read(source, { options = {}, columns, filter, batchBytes = 1 << 20, onBatch } = {}) {
    const { createReader } = await import(format.reader);
    const reader = await createReader(resolveOptions(format.readOptions, Object.entries(options)));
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
  async function readMatching(source, filter, { push = true, ...settings } = {}) {
    const result = await read(source, { ...settings, filter: push ? filter : undefined });
    return { ...result, rows: rowsOf(result.batches.map((batch) => takeBatch(batch, matchingRows(filter, batch)))) };
  }

  return { openWriter, write, read, readMatching };
}
