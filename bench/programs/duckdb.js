// Runs the SQL of its argument on two threads, and prints the last result as JSON.
import { DuckDBInstance } from '@duckdb/node-api';

const instance = await DuckDBInstance.create(':memory:', { threads: '2', autoinstall_known_extensions: 'false' });
const result = await (await instance.connect()).runAndReadAll(process.argv[2]);
console.log(JSON.stringify(result.getRowsJson()));
