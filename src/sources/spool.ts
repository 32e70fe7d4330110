import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OutputFile } from '../storage/durable.js';
import type { RunContext } from '../streams/contract.js';
import type { DataFile } from './file-bytes.js';

/** Copies a pipe to a temporary file that lasts as long as the run. It has no name, so not even a kill leaves it. */
export async function spool(chunks: AsyncIterable<Uint8Array>, path: string, context: RunContext): Promise<DataFile> {
  const name = join(tmpdir(), `rowrace-${randomUUID()}`);
  const file = await OutputFile.open(name, name, 'wx+');
  context.defer(() => file.abandon());
  await rm(name);
  let size = 0;
  for await (const chunk of chunks) {
    context.signal.throwIfAborted();
    await file.write([chunk]);
    size += chunk.length;
  }
  return { path, size, descriptor: file.handle.fd };
}
