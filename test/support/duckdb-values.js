// Compares with DuckDB value by value, in the stored form of `arbitraries.js`.
import { DuckDBInstance } from '@duckdb/node-api';
import { byteWidth, isInteger } from '#dist/schema/types.js';

function stored(value, type) {
  if (value === null) return null;
  switch (type.kind) {
    case 'array':
      return value.items.map((item) => stored(item, type.element.type));
    case 'map':
      return value.entries.map((entry) => [stored(entry.key, type.key.type), stored(entry.value, type.value.type)]);
    case 'struct':
      return type.fields.map((member) => stored(value.entries[member.name], member.type));
    case 'decimal':
      return value.value;
    case 'binary':
    case 'fixedBinary':
      return new Uint8Array(value.bytes);
    case 'uuid':
      return new Uint8Array(Buffer.from(String(value).replaceAll('-', ''), 'hex'));
    case 'date':
      return value.days;
    case 'time':
    case 'timestamp':
      return type.unit === 'ns' ? value.nanos : value.micros;
    default:
      return isInteger(type) && byteWidth(type) < 8 ? Number(value) : value;
  }
}

/** One DuckDB for many queries, since starting one takes longer than most of them. */
export async function openDuckdb() {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  await connection.run('SET enable_external_file_cache = false');
  return {
    run: (sql) => connection.run(sql),
    /** The rows of a query whose columns are `fields`. */
    async rows(sql, fields) {
      const rows = (await connection.runAndReadAll(sql)).getRows();
      return rows.map((row) => fields.map(({ type }, i) => stored(row[i], type)));
    },
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}
