import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrowFormat } from '#dist/formats/arrow/format.js';
import { parseDdl } from '#dist/schema/ddl.js';
import { arbitraryTable, batchesOf, rowsOf } from '../support/arbitraries.js';
import { scratchDirectory } from '../support/files.js';
import { readBatches, writeBatches } from '../support/formats.js';
import { comparableRows, readWithPyarrow } from '../support/pyarrow-values.js';

test.each(['none', 'lz4', 'zstd'])('pyarrow reads random files and streams with codec %s', async (compression) => {
  const directory = scratchDirectory();
  const large = { fields: parseDdl('a STRING'), rows: [['rowrace '.repeat(600_000)]] };
  const tables = [...fc.sample(arbitraryTable(), 100), large];
  const paths = tables.map((_, i) => join(directory, `${i}.${i % 2 ? 'arrows' : 'arrow'}`));
  for (const [i, table] of tables.entries()) {
    writeFileSync(
      paths[i],
      await writeBatches(arrowFormat, batchesOf(table, 25), { compression, stream: i % 2 === 1 }),
    );
  }
  for (const [i, found] of readWithPyarrow(paths).entries()) {
    const { fields, rows } = tables[i];
    expect(found).toMatchObject({ names: fields.map(({ name }) => name), rows: comparableRows(fields, rows) });
  }
});

test('what pyarrow writes is read with the values that pyarrow reads', async () => {
  const directory = scratchDirectory();
  execFileSync(process.env.ROWRACE_PYTHON, [join(import.meta.dirname, 'arrow_files.py'), directory]);
  const paths = readdirSync(directory).map((name) => join(directory, name));
  expect(paths).toHaveLength(6);
  for (const [i, expected] of readWithPyarrow(paths).entries()) {
    const batches = await readBatches(arrowFormat, readFileSync(paths[i]));
    expect(comparableRows(batches[0].fields, rowsOf(batches)), paths[i]).toEqual(expected.rows);
  }
});
