import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { childFields, isFloat } from '#dist/schema/types.js';

/** For each Parquet, ORC or Arrow file, `{ names, types, rows }` as pyarrow reads it, or `{ error }`. */
export function readWithPyarrow(paths) {
  const script = join(import.meta.dirname, 'pyarrow_values.py');
  const output = execFileSync(process.env.ROWRACE_PYTHON, [script, ...paths], { encoding: 'utf8', maxBuffer: 1 << 28 });
  return output
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Rows of stored values in the form that `readWithPyarrow` gives, in which JSON loses nothing. */
export function comparableRows(fields, rows) {
  return rows.map((row) => fields.map(({ type }, i) => comparable(row[i], type)));
}

function comparable(value, type) {
  if (value === null || type.kind === 'boolean') return value;
  if (type.kind === 'array') return value.map((item) => comparable(item, type.element.type));
  if (type.kind === 'map') return comparableRows(childFields(type), value);
  if (type.kind === 'struct') return comparableRows(type.fields, [value])[0];
  // Strings are compared as bytes, which is how pyarrow reads an ENUM.
  if (type.kind === 'string' || value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (!isFloat(type) || Number.isNaN(value)) return String(value);
  return Buffer.from(Float64Array.of(value).buffer).reverse().toString('hex');
}
