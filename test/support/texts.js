// Reads a text through the public API, as a file or as a pipe, and gathers all that a user would see.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fieldsOfArrow } from '#dist/columns/arrow/types.js';
import { read, toRows } from '#dist/index.js';
import { formatDdl } from '#dist/schema/ddl.js';
import { scratchFile } from './files.js';

function builder(format, { schema, ...options }) {
  const reader = read.format(format).options(options);
  return schema ? reader.schema(schema) : reader;
}

function listen(stream) {
  const seen = { rows: [], malformed: [], warnings: [] };
  stream.on('malformed', (record) => seen.malformed.push(record));
  stream.on('warning', ({ message }) => seen.warnings.push(message));
  return seen;
}

/** Gives `{ ddl, rows, malformed, warnings, report }`. `options` may hold a `schema`. */
export async function readPath(format, path, options = {}) {
  const source = builder(format, options).load(path);
  const ddl = formatDdl(fieldsOfArrow(await source.schema()));
  const seen = listen(source);
  for await (const row of source.rows()) seen.rows.push(row);
  return { ...seen, ddl, report: source.report };
}

export function readText(format, text, options) {
  return readPath(format, scratchFile(`input.${format}`, text), options);
}

/** Gives `{ rows, malformed, warnings }` for chunks that come down a pipe. */
export async function readChunks(format, chunks, options = {}) {
  const decoder = builder(format, options).decode();
  const seen = listen(decoder);
  await pipeline(Readable.from(chunks), decoder, toRows(), async (rows) => {
    for await (const row of rows) seen.rows.push(row);
  });
  return seen;
}

/** `text` as chunks of `size` bytes. */
export function chunksOf(text, size) {
  const bytes = Buffer.from(text);
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}
