// A plugin that keeps its tables in files of JSON, and has the fault that option `fault` names.
import { existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { batchToRows, choice, RowraceError, rowsToBatches } from '#dist/connector.js';

const options = {
  fault: choice(['none', 'descriptor', 'filter', 'overwrite', 'halfway'], 'none', 'What it gets wrong.'),
};

export default { name: 'faulty', readOptions: options, writeOptions: options };

const load = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : []);

export async function openRelation({ paths: [path], options: { fault }, schema: fields }) {
  if (!existsSync(path)) throw new RowraceError('NOT_FOUND', 'there is no such file', { path });
  if (fault === 'descriptor') openSync(path);
  const read = () => rowsToBatches(load(path), fields);
  const scan = async ({ filters }) => ({ splits: [null], read, exact: fault === 'filter' ? filters : [] });
  return { fields, scan, close: async () => {} };
}

export async function createSink({ path, options: { fault }, mode }) {
  if (mode === 'errorIfExists' && existsSync(path)) throw new RowraceError('ALREADY_EXISTS', 'it exists', { path });
  const rows = mode === 'overwrite' && fault !== 'overwrite' ? [] : load(path);
  const save = async () => writeFileSync(path, JSON.stringify(rows));
  return {
    write: async (batch) => void rows.push(...batchToRows(batch)),
    commit: () => save().then(() => ({ rows: rows.length, bytes: 0, files: [] })),
    abort: async () => fault === 'halfway' && save(),
  };
}
