// Runs a format's reader or writer by itself, with options as a user gives them.
import { resolveOptions } from '#dist/options/table.js';
import { inChunks } from './bytes.js';

const modules = new Map();

/** Under vitest every `import()` is a trip to another process, too slow for a property test. */
function load(url) {
  if (!modules.has(url)) modules.set(url, import(url));
  return modules.get(url);
}

export async function writerOf(format, fields, options = {}, context = {}) {
  const { createWriter } = await load(format.writer);
  const values = resolveOptions(format.writeOptions, Object.entries(options));
  return createWriter(fields, values, { appending: false, groupBytesLimit: 1 << 26, ...context });
}

/** The bytes of one file, with a group for each batch. As in a real run, batches reach `encode` with no fields. */
export async function writeBatches(format, batches, options, context) {
  const writer = await writerOf(format, batches[0].fields, options, context);
  const file = writer.assemble();
  const start = file.begin();
  const groups = batches
    .filter(({ rows }) => rows > 0)
    .flatMap((batch) => file.add(writer.encode([{ ...batch, fields: [] }])));
  return Buffer.concat([...start, ...groups, ...file.end()]);
}

export async function readerOf(format, options = {}) {
  const { createReader } = await load(format.reader);
  return createReader(resolveOptions(format.readOptions, Object.entries(options)));
}

/** The batches that a `StreamReader` makes of `bytes`, which it is given `chunkBytes` at a time. */
export async function readBatches(format, bytes, { options, request, chunkBytes } = {}) {
  const reader = await readerOf(format, options);
  const batches = [];
  for await (const batch of reader.read({ chunks: inChunks(bytes, chunkBytes), warn() {} }, request))
    batches.push(batch);
  return batches;
}
