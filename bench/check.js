// Checks an output against its input with a second reader: DuckDB, after pyarrow for ORC.
import { join } from 'node:path';
import { literal } from './data.js';
import { program, query, run } from './measure.js';

export function pyarrow(input, output) {
  return { argv: [process.env.ROWRACE_PYTHON, program('arrow.py'), input, output] };
}

async function readable(path) {
  if (path.endsWith('.orc')) await run(pyarrow(path, `${path}.parquet`));
  if (path.endsWith('/')) return literal(join(path, '**/*.parquet'));
  return literal(path.endsWith('.orc') ? `${path}.parquet` : path);
}

/** Every value is cast to the input's type and hashed, so the order of rows and of columns is free. */
export async function checkSameRows(input, output) {
  const source = `FROM ${await readable(input)}`;
  const columns = await query(`DESCRIBE ${source}`);
  const target = `FROM ${await readable(output)}`;
  const stored = new Map((await query(`DESCRIBE ${target}`)).map(([name, type]) => [name, type]));
  // As in Spark, ORC holds a timestamp with no zone as a count of microseconds.
  const cast = (name, type, found) =>
    type === 'TIMESTAMP' && found === 'BIGINT' ? `make_timestamp("${name}")` : `"${name}"::${type}`;
  const digest = (from) => {
    const values = columns.map(([name, type]) => cast(name, type, from === target ? stored.get(name) : type));
    return `SELECT count(*), sum(hash(${values})) ${from}`;
  };
  const [expected, found] = await query(`${digest(source)} UNION ALL ${digest(target)}`);
  if (String(expected) !== String(found)) throw new Error(`${output} differs from ${input}: ${found}, not ${expected}`);
}
