import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { expect } from 'vitest';
import { read, write } from '#dist/index.js';
import { loadRows } from '../../../support/datasets.js';

export async function sortedRows(source) {
  return (await loadRows(source)).sort((a, b) => Number(a.id) - Number(b.id));
}

export async function idsOf(source) {
  return (await sortedRows(source)).map(({ id }) => Number(id));
}

export async function ddlOf(source) {
  return /ReadSchema: (.*)/.exec(await source.explain())[1];
}

/** Runs a pipeline that ends in a table, and waits for its clean-up however it ends. */
export async function load(source, target, table, { schema, mode = 'errorIfExists', signal, ...options } = {}) {
  const builder = schema ? write.schema(schema) : write;
  const sink = builder.mode(mode).jdbc(target, table, options);
  const input = source instanceof Readable ? source : Readable.from(source);
  await pipeline(input, sink, { signal }).finally(() => Promise.all([input.done, sink.done]));
  return sink.report;
}

export function numbered(count, from = 0) {
  return Array.from({ length: count }, (_, i) => ({ id: from + i, name: `name ${from + i}` }));
}

export const NUMBERED = 'id INT, name STRING';

export async function failure(promise) {
  const error = await promise.then(
    () => expect.unreachable('it should have failed'),
    (thrown) => thrown,
  );
  expect(error.name, error.stack).toBe('RowraceError');
  return error;
}

/** A consumer that takes one batch and then never asks for another. */
export function stalledSink() {
  const sink = new Writable({ objectMode: true, highWaterMark: 1, write: () => sink.emit('stalled') });
  return sink;
}

export function queryOf(url, query, options) {
  return read
    .format('jdbc')
    .options({ url, query, ...options })
    .load();
}

/** Polls until `probe` gives `expected`. */
export function eventually(probe, expected) {
  return expect.poll(probe, { timeout: 20_000 }).toEqual(expected);
}
