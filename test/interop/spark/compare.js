// Turns tables of cases into tests. A case must give the same result in Spark and here, unless it is pinned: then it
// states both results, and `back` holds any settings that make ours the same as Spark's.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { RowraceError, read, write } from '#dist/index.js';
import { corpusPath, scratchDirectory, scratchFile } from '../../support/files.js';
import { SparkError, spark } from '../../support/spark.js';
import { tableOfSource } from '../../support/spark-tables.js';

/** The result of a run that was refused or stopped. */
export const FAILS = 'fails';
/** The result of a value that spoilt its record. */
export const MALFORMED = 'malformed';

export async function outcome(run) {
  try {
    return await run();
  } catch (error) {
    if (error instanceof SparkError || error instanceof RowraceError) return FAILS;
    throw error;
  }
}

export function ourSource({ format, paths = [], options = {}, schema, where }) {
  const reader = read.format(format).options(options);
  const source = (schema ? reader.schema(schema) : reader).load(...paths);
  return where ? source.where(where) : source;
}

export function ourTable(input) {
  return tableOfSource(ourSource(input));
}

/** Rows in an order that does not depend on the order of files. */
export function sorted(table) {
  if (table === FAILS) return table;
  const key = (row) => JSON.stringify(row, (_, value) => (typeof value === 'bigint' ? String(value) : value));
  return [table[0], ...table.slice(1).sort((a, b) => (key(a) < key(b) ? -1 : 1))];
}

export function partFiles(directory) {
  const paths = readdirSync(directory, { recursive: true });
  return paths.filter((path) => /(^|\/)part-/.test(path)).sort();
}

/** `runOurs` takes the settings to add. A case in which both sides fail says so with `fails`. */
export async function judge(entry, theirs, runOurs) {
  const ours = await runOurs({});
  if (!('spark' in entry)) {
    expect(ours).toEqual(theirs);
    expect(theirs === FAILS, 'whether both fail').toBe(entry.fails ?? false);
    return;
  }
  expect({ spark: theirs, ours }).toEqual({ spark: entry.spark, ours: entry.ours });
  if (entry.back) expect(await runOurs(entry.back)).toEqual(theirs);
}

/** A case with bad records, once for each parse mode. */
export function inEveryMode({ options, ...entry }) {
  return ['permissive', 'dropMalformed', 'failFast'].map((mode) => ({
    ...entry,
    options: { ...options, mode },
    fails: mode === 'failFast',
  }));
}

function titleOf({ name, corpus, text, options, schema }) {
  return [name ?? corpus ?? JSON.stringify(String(text)), options && JSON.stringify(options), schema].join(' ').trim();
}

/** The directory that holds a case's files, and what to load from it. */
async function layOut(format, { corpus, text, files = { [`input.${format}`]: text }, load = [''] }) {
  if (corpus) return { paths: [corpusPath('spark', 'test-data', corpus)] };
  const root = scratchDirectory();
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    mkdirSync(dirname(path), { recursive: true });
    if (typeof content === 'function') await content(path);
    else writeFileSync(path, content);
  }
  return { root, paths: load.map((path) => join(root, path)) };
}

/**
 * A case reads `text`, a `corpus` file, or `files` (each content, or a function that writes it) of which it may `load`
 * some, with `options`, `schema` and `where`. In a pinned table, the rows of several files are in sorted order.
 */
export function compareReads(format, cases) {
  for (const entry of cases) {
    test(titleOf(entry), async () => {
      const { root, paths } = await layOut(format, entry);
      const options = { ...entry.options, ...(entry.basePath && { basePath: join(root, entry.basePath) }) };
      const input = { format, paths, options, schema: entry.schema, where: entry.where };
      const order = entry.files || entry.unordered ? sorted : (table) => table;
      await judge(entry, order(await outcome(() => spark.table(input))), async ({ schema = input.schema, ...more }) =>
        order(await outcome(() => ourTable({ ...input, schema, options: { ...options, ...more } }))),
      );
    });
  }
}

/** A case writes `rows`, JSON lines of `schema`, with `options`. Its result is the file, with a character per byte. */
export function compareWrites(format, cases) {
  for (const entry of cases) {
    test(titleOf(entry), async () => {
      const input = { format: 'json', paths: [scratchFile('rows.json', entry.rows)], schema: entry.schema };
      const written = (save) =>
        outcome(async () => {
          const path = join(scratchDirectory(), 'written');
          await save(path);
          return readFileSync(join(path, partFiles(path)[0]), 'latin1');
        });
      const { options = {} } = entry;
      await judge(entry, await written((path) => spark.save(input, { format, path, options })), (more) =>
        written((path) => pipeline(ourSource(input), write.format(format).options(options).options(more).save(path))),
      );
    });
  }
}

/**
 * Tests each key of `same` and `pinned` from one read of one file by each side. `resultsOf` turns a table into a result
 * for each key. A pin is `[Spark's result, ours]`.
 */
function compareInOneRead({ format, label, same, pinned = {}, options, schema, textOf, resultsOf }) {
  const keys = [...same, ...Object.keys(pinned)];
  const readBoth = async () => {
    const input = { format, paths: [scratchFile('values', textOf(keys))], options, schema };
    return [resultsOf(await spark.table(input), keys), resultsOf(await ourTable(input), keys)];
  };
  let reading;
  for (const [index, key] of keys.entries()) {
    test(`${label}: ${key}`, async () => {
      reading ??= readBoth();
      const [theirs, ours] = await reading;
      expect([theirs.length, ours.length]).toEqual([keys.length, keys.length]);
      const pin = index < same.length ? {} : { spark: pinned[key][0], ours: pinned[key][1] };
      await judge(pin, theirs[index], () => ours[index]);
    });
  }
}

/** A record of each format from the source texts of its values. A missing one is null. */
const RECORDS = {
  csv: (texts) => texts.join('|'),
  json: (texts) => `{${texts.map((text, i) => `"${columnName(i)}":${text ?? null}`)}}`,
};
const SEPARATORS = { csv: { sep: '|' }, json: {} };

function columnName(index) {
  return `c${String(index).padStart(3, '0')}`;
}

/** Each case is the source text of one value of `type`. */
export function compareValues(format, type, { options, same = [], pinned }) {
  compareInOneRead({
    format,
    label: titleOf({ name: type, options }),
    same,
    pinned,
    options: { ...SEPARATORS[format], ...options },
    schema: `c000 INT, c001 ${type}, _corrupt_record STRING`,
    textOf: (texts) => texts.map((text) => RECORDS[format](['0', text])).join('\n'),
    resultsOf: ([, ...rows]) => rows.map(([, value, corrupt]) => (corrupt === null ? value : MALFORMED)),
  });
}

/** Each case is a column, as source texts with ` | ` between them. Its result is its type and then its values. */
export function compareInference(format, { options, same = [], pinned }) {
  const split = (keys) => keys.map((key) => key.split(' | '));
  const show = (value) => JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item));
  compareInOneRead({
    format,
    label: titleOf({ name: 'inference', options }),
    same,
    pinned,
    options: { ...SEPARATORS[format], inferSchema: true, ...options },
    textOf(keys) {
      const columns = split(keys);
      const length = Math.max(...columns.map((texts) => texts.length));
      return Array.from({ length }, (_, row) => RECORDS[format](columns.map((texts) => texts[row]))).join('\n');
    },
    resultsOf([ddl, ...rows], keys) {
      const types = ddl.split(/(?:^|, )_?c\d+ /).slice(1);
      return types.map((type, column) => {
        const values = rows.slice(0, split(keys)[column]?.length).map((row) => row[column]);
        return `${type} ${values.map((value) => (typeof value === 'object' ? show(value) : value)).join(' | ')}`;
      });
    },
  });
}
