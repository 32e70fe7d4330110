// The result does not depend on where a chunk of bytes, or a batch of rows, happens to end.

import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { rowsToBatch } from '../rows/from-rows.js';
import type { Row } from '../rows/row.js';
import { parseDdl } from '../schema/ddl.js';
import { Handoff } from '../streams/input.js';
import { toRows } from '../streams/rows.js';
import { assertSameRows, type Checks, type Trial } from './trial.js';

const MAX_CUTS = 100;

function* chunksOf(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

function encode(trial: Trial, rows: Row[]): Promise<Buffer> {
  return pipeline(rows, trial.writer.encode(), buffer);
}

async function assertDecodes(trial: Trial, chunks: Iterable<Uint8Array>, rows: Row[], how: string): Promise<void> {
  try {
    await pipeline(chunks, trial.reader.decode(), toRows(), (found) => assertSameRows(found, rows));
  } catch (error) {
    (error as Error).message = `with the bytes ${how}: ${(error as Error).message}`;
    throw error;
  }
}

export const borderChecks: Checks = {
  async 'gives the same rows wherever batches and chunks end'(trial) {
    const few = [...trial.rows(5)];
    const fields = parseDdl(trial.schema);
    const batches = [[], few.slice(0, 1), [], few.slice(1, 4), few.slice(4)].map(
      (rows) => new Handoff(rowsToBatch(rows, fields)),
    );
    const target = await trial.newTarget();
    await trial.save(target, batches);
    await trial.assertHolds(target, few);
    if (!trial.isFormat) return;

    const small = await encode(trial, few);
    await assertDecodes(trial, chunksOf(small, 1), few, 'one at a time');
    for (let at = 1; at < small.length; at += Math.ceil(small.length / MAX_CUTS)) {
      await assertDecodes(trial, [small.subarray(0, at), small.subarray(at)], few, `cut at ${at}`);
    }
    // Readers may gather the start of their input, so borders are also tried well past it.
    const many = [...trial.rows(3000, { padding: 64 })];
    const large = await encode(trial, many);
    for (const size of [97, 4099, 65_537])
      await assertDecodes(trial, chunksOf(large, size), many, `in chunks of ${size}`);
  },
};
