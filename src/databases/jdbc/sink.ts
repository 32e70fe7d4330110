import { tmpdir } from 'node:os';
import type { Batch } from '../../columns/batch.js';
import { RowraceError } from '../../errors.js';
import type { Field } from '../../schema/types.js';
import type { RunContext, Sink, WriteReport, WriteRequest } from '../../streams/contract.js';
import { SpillFile } from '../../streams/sort/spill-file.js';
import { openDatabase, withPath } from './database.js';
import { isBlockedByReads } from './leases.js';
import type { JdbcWriteOptions } from './options.js';
import { TableSink } from './table-sink.js';
import { isSubquery } from './tables.js';

const NO_KEY = new Uint8Array(0);

/** Keeps the rows on disk until the commit, by when their source has given its connection back. */
class DeferredSink implements Sink {
  readonly #file: SpillFile;
  readonly #fields: Field[];
  readonly #open: () => Promise<Sink>;
  #sink: Sink | undefined;

  constructor(file: SpillFile, fields: Field[], open: () => Promise<Sink>) {
    this.#file = file;
    this.#fields = fields;
    this.#open = open;
  }

  write(batch: Batch): Promise<void> {
    return this.#file.append(NO_KEY, batch);
  }

  async commit(): Promise<WriteReport> {
    const sink = await this.#open();
    this.#sink = sink;
    for (let position = 0; position < this.#file.size && !sink.ignoring; ) {
      const frame = await this.#file.frameAt(position);
      await sink.write(await this.#file.readBody(frame, this.#fields));
      position = frame.end;
    }
    await this.#file.close();
    return sink.commit();
  }

  async abort(): Promise<void> {
    await this.#sink?.abort();
    await this.#file.close();
  }
}

export async function createSink(request: WriteRequest<JdbcWriteOptions>, context: RunContext): Promise<Sink> {
  const options = withPath(request.options, request.path);
  if (options.dbtable === undefined || isSubquery(options.dbtable)) {
    throw new RowraceError('BAD_OPTION', 'name the table to write to with option dbtable');
  }
  if (request.fields.length === 0) {
    throw new RowraceError('BAD_SCHEMA', 'a table needs at least one column; name the columns with .schema()');
  }
  const database = await openDatabase(options, context);
  const open = (): Promise<Sink> => TableSink.open(database, { ...request, options }, context);
  if (!isBlockedByReads(database.shared)) return open();
  return new DeferredSink(await SpillFile.create(tmpdir()), request.fields, open);
}
