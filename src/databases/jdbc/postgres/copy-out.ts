import type { Connection, Submittable } from 'pg';
import { ByteQueue } from '../../../backpressure/queue.js';
import type { Batch } from '../../../columns/batch.js';
import { batchBytes, buffersOf, freeBuffers } from '../../../columns/buffers.js';
import type { Field } from '../../../schema/types.js';
import { CopyDecoder } from './copy-decoder.js';

const READ_AHEAD_BYTES = 3 << 20;
/** How long rows that trickle in may wait for their batch to fill. */
const LINGER_MS = 250;
const READY_FOR_QUERY = 0x5a;

/**
 * A binary `COPY … TO STDOUT` that pg runs as one of its queries. Meanwhile the socket's bytes go straight to the
 * decoder, and pg's parser, which makes objects for every message, sees only those that are not rows.
 */
export class CopyOut implements Submittable {
  /** Cancel it to have the remaining rows thrown away. */
  readonly batches = new ByteQueue<Batch>(READ_AHEAD_BYTES);
  readonly #sql: string;
  readonly #fields: Field[];
  readonly #maxRows: number | undefined;

  constructor(select: string, fields: Field[], maxRows: number | undefined) {
    this.#sql = `COPY (${select}) TO STDOUT (FORMAT binary)`;
    this.#fields = fields;
    this.#maxRows = maxRows;
  }

  submit(connection: Connection): void {
    const socket = connection.stream;
    const [parse] = socket.listeners('data') as ((bytes: Buffer) => void)[];
    const messages: Buffer[] = [];
    const decoder = new CopyDecoder(this.#fields, this.#maxRows, {
      onMessage: (message) => messages.push(message),
      onMisfit: (error) => this.batches.fail(error),
      onBatch: (batch) => {
        linger.refresh();
        const room = this.batches.put(batch, batchBytes(batch));
        if (!room) return;
        socket.pause();
        void room.then(() => socket.resume());
      },
    });
    const linger = setInterval(() => decoder.flush(), LINGER_MS).unref();
    const detach = (): void => {
      clearInterval(linger);
      decoder.release();
      socket.off('data', decode).off('close', detach).on('data', parse).resume();
    };
    const decode = (chunk: Buffer): void => {
      try {
        decoder.push(chunk);
        freeBuffers(buffersOf([chunk]));
      } catch (error) {
        this.batches.fail(error);
        socket.destroy();
        return;
      }
      if (messages.length === 0) return;
      if (messages.some((message) => message[0] === READY_FOR_QUERY)) {
        messages.push(decoder.remainder());
        detach();
      }
      parse(Buffer.concat(messages.splice(0)));
    };
    socket.off('data', parse).on('data', decode).on('close', detach);
    connection.query(this.#sql);
  }

  handleError(error: Error): void {
    this.batches.fail(error);
  }

  handleCommandComplete(): void {}

  handleReadyForQuery(): void {
    this.batches.end();
  }
}
