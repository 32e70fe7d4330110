import { DuckDBInstance } from '@duckdb/node-api';

/** Runs SQL in a new in-memory DuckDB, and gives the last statement's rows as objects of JSON values. */
export async function duckdb(sql) {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  try {
    return (await connection.runAndReadAll(sql)).getRowObjectsJson();
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
