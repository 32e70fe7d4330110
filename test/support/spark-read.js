import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** What one local Spark session makes of each `{ format, path, options, schema }`: `{ schema, rows }` or `{ error }`. */
export async function readWithSpark(cases) {
  const script = join(import.meta.dirname, 'spark_read.py');
  const env = { ...process.env, SPARK_LOCAL_IP: '127.0.0.1' };
  const running = promisify(execFile)(process.env.ROWRACE_PYTHON, [script], { env, maxBuffer: 1 << 28 });
  running.child.stdin.end(JSON.stringify(cases));
  const results = JSON.parse((await running).stdout);
  return results.map((result) => ({ ...result, rows: result.rows?.map((row) => JSON.parse(row)) }));
}

/** A row of ours in the form that `readWithSpark` gives. */
export function asSparkJson(value) {
  if (typeof value === 'bigint') return Number(value);
  if (value instanceof Date) return value.toISOString().replace('Z', '000Z');
  if (Array.isArray(value)) return value.map(asSparkJson);
  if (value === null || typeof value !== 'object') return value;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [key, asSparkJson(item)]));
}

/** A type of Spark's JSON schemas as DDL. */
export function sparkDdl(type) {
  if (typeof type === 'string') return type;
  if (type.type === 'array') return `ARRAY<${sparkDdl(type.elementType)}>`;
  return `STRUCT<${type.fields.map(({ name, type: member }) => `\`${name}\`: ${sparkDdl(member)}`).join(', ')}>`;
}
