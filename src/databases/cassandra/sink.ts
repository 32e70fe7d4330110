import { conformBatch } from '../../columns/conform.js';
import { RowraceError } from '../../errors.js';
import { doubleQuoted } from '../../schema/quoting.js';
import { type Field, field } from '../../schema/types.js';
import type { RunContext, Sink, WriteRequest } from '../../streams/contract.js';
import { ignoringSink } from '../../streams/write.js';
import { isWanted, refuseEmptyingInUse } from '../common/save-mode.js';
import { checkWritable, type Encoder, encodeTuples } from '../common/tuples.js';
import { Upload } from '../common/upload.js';
import { type Connection, connect, driver } from './connection.js';
import type { WriteOptions } from './source.js';
import { type Binding, bindFields, createTable, findTable, type Table } from './table.js';

export async function createSink(
  { options, mode, fields }: WriteRequest<WriteOptions>,
  context: RunContext,
): Promise<Sink> {
  const connection = await connect(options, context);
  const { link, client, target } = connection;
  const existing = await findTable(connection);
  const hasRows = async (): Promise<boolean> =>
    existing !== undefined &&
    (await link.call(() => client.execute(`SELECT * FROM ${target} LIMIT 1`))).rows.length > 0;
  if (!(await isWanted(mode, link.label, hasRows))) return ignoringSink;

  const table = existing ?? (await createTable(connection, fields, options));
  const bindings = bindFields(table, fields, options.timestampMode);
  const written = writtenFields(table, fields, bindings);
  if (mode === 'overwrite' && (await hasRows())) await truncate(connection, table, options);

  const cql = insertStatement(target, bindings, options);
  const encoders = bindings.map(({ codec }) => codec.encode as Encoder<Buffer>);
  const { unset } = driver().types as unknown as { unset: object };
  return new Upload<(Buffer | null)[]>(
    {
      link,
      concurrency: options.concurrentWrites,
      groupRows: 1,
      encode: (batch, firstRow) => encodeTuples(conformBatch(batch, written), encoders, firstRow),
      send: ([values]) =>
        client.execute(cql, options.ignoreNulls ? values.map((value) => value ?? unset) : values, { prepare: true }),
    },
    context,
  );
}

/** The fields as they are encoded. It refuses, before anything is changed, rows that the table cannot take. */
function writtenFields(table: Table, fields: Field[], bindings: Binding[]): Field[] {
  const keys = [...table.partitionKey, ...table.clusteringKey];
  const missing = keys.find((key) => !bindings.some(({ name }) => name === key));
  if (missing !== undefined) {
    throw new RowraceError('SCHEMA_MISMATCH', "the rows lack this column of the table's key; add it", {
      column: missing,
    });
  }
  const written = fields.map(({ name }, k) => {
    const { cql, codec } = bindings[k];
    if (cql.name === 'counter') {
      throw new RowraceError('UNSUPPORTED', 'a counter cannot be set; write to a table with a bigint', {
        column: name,
      });
    }
    return field(name, codec.type, !keys.includes(bindings[k].name));
  });
  checkWritable(fields, written);
  return written;
}

async function truncate({ link, client, target }: Connection, table: Table, options: WriteOptions): Promise<void> {
  refuseEmptyingInUse(table.id, link.label);
  if (!options['confirm.truncate']) {
    const reason =
      'overwriting empties the table first, which cannot be undone; allow it with option confirm.truncate=true';
    throw new RowraceError('UNSAFE_OVERWRITE', reason, { path: link.label });
  }
  await link.call(() => client.execute(`TRUNCATE ${target}`));
}

function insertStatement(target: string, bindings: Binding[], { ttl, writetime }: WriteOptions): string {
  const columns = bindings.map(({ name }) => doubleQuoted(name)).join(', ');
  const insert = `INSERT INTO ${target} (${columns}) VALUES (${bindings.map(() => '?').join(', ')})`;
  const using = [ttl === undefined ? [] : `TTL ${ttl}`, writetime === undefined ? [] : `TIMESTAMP ${writetime}`].flat();
  return using.length > 0 ? `${insert} USING ${using.join(' AND ')}` : insert;
}
