import type { Duplex } from 'node:stream';
import type { Client } from 'pg';
import type { CopyStreamQuery } from 'pg-copy-streams';
import { quietly } from '../../../backpressure/ordered.js';
import type { Batch } from '../../../columns/batch.js';
import { freeBuffers } from '../../../columns/buffers.js';
import { doubleQuoted } from '../../../schema/quoting.js';
import { loadDriver } from '../../common/drivers.js';
import type { SqlColumn } from '../dialect.js';
import { copyText } from './copy-text.js';

/** One `COPY … FROM STDIN`. A batch is turned into text while the server works on the one before. */
export class CopyIn {
  readonly #stream: CopyStreamQuery;
  readonly #socket: Duplex;
  #sent: Promise<void> = Promise.resolve();
  #interrupt: ((error: Error) => void) | undefined;
  #failure: Error | undefined;

  constructor(client: Client, table: string, columns: SqlColumn[]) {
    const { from } = loadDriver<typeof import('pg-copy-streams')>('pg-copy-streams', 'COPY');
    const names = columns.map(({ field }) => doubleQuoted(field.name));
    this.#socket = client.connection.stream;
    this.#stream = client.query(from(`COPY ${table} (${names.join(', ')}) FROM STDIN`));
    this.#stream.on('error', (error) => {
      this.#failure ??= error;
      this.#interrupt?.(error);
    });
  }

  /** After a failure the stream calls nobody back, and must not be touched. */
  #step(start: (done: () => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#interrupt = reject;
      if (this.#failure) reject(this.#failure);
      else start(resolve);
    });
  }

  async write(batch: Batch): Promise<void> {
    const text = Buffer.from(copyText(batch).buffer);
    const free = (): void => freeBuffers(this.#socket.writableLength === 0 ? [text.buffer] : []);
    await this.#sent;
    this.#sent = quietly(this.#step((done) => this.#stream.write(text, done)).then(free));
  }

  async end(): Promise<void> {
    await this.#sent;
    await this.#step((done) => this.#stream.end(done));
  }

  abandon(): void {
    if (!this.#failure) this.#stream.destroy();
    this.#failure ??= new Error('the connection is closed');
  }
}
