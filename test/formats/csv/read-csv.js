import { read } from '#dist/index.js';
import { scratchFile } from '../../support/files.js';

/** All that a source gives and emits. Rows are arrays of the values of row objects. */
export async function collect(source) {
  const found = { rows: [], malformed: [], warnings: [] };
  source.on('malformed', (record) => found.malformed.push(record));
  source.on('warning', ({ message, column }) => found.warnings.push(column ? `${column}: ${message}` : message));
  for await (const row of source.rows()) found.rows.push(Object.values(row));
  found.report = source.report;
  source.removeAllListeners('warning');
  const plan = await source.explain();
  return { ...found, schema: /ReadSchema: (.*)/.exec(plan)[1], detected: /Detected: (.*)/.exec(plan)?.[1] };
}

export function csvSource(path, { schema, select, ...options } = {}) {
  const reader = read.format('csv').options(options);
  const source = (schema ? reader.schema(schema) : reader).load(path);
  return select ? source.select(select) : source;
}

/** Reads a text from a file. Besides read options, `options` may have a `schema` and a `select`. */
export function readCsv(text, options) {
  return collect(csvSource(scratchFile('table.csv', text), options));
}
