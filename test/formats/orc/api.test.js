import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { read, toRows, write } from '#dist/index.js';
import { loadRows } from '../../support/datasets.js';
import { scratchDirectory, scratchFile } from '../../support/files.js';

const orders = Array.from({ length: 3000 }, (_, i) => ({ id: i, country: ['DE', 'FR'][i % 2], tags: [`t${i % 5}`] }));
const writer = write.format('orc').schema('id INT, country STRING, tags ARRAY<STRING>');

const byId = (rows) => rows.toSorted((a, b) => a.id - b.id);

async function saved(builder, rows = orders) {
  const path = join(scratchDirectory(), 'orders.orc');
  await pipeline(Readable.from(rows), builder.saveFile(path));
  return path;
}

test('stripeSize cuts stripes, which where skips', async () => {
  const source = read.orc(await saved(writer.option('stripeSize', '8KB')));
  expect(await source.count()).toBe(3000);
  const last = source.where('id >= 2998').select('id');
  expect(await loadRows(last)).toEqual([{ id: 2998 }, { id: 2999 }]);
  const [, skipped, total] = /(\d+) of (\d+) stripes/.exec(await last.explain()).map(Number);
  expect([total > 4, total - skipped]).toEqual([true, 1]);
});

test('a directory rolls, is partitioned and bucketed, and is appended to', async () => {
  const directory = join(scratchDirectory(), 'orders');
  const layout = writer.partitionBy('country').bucketBy(2, 'id').option('maxRecordsPerFile', 300);
  await pipeline(Readable.from(orders.slice(0, 2000)), layout.save(directory));
  await pipeline(Readable.from(orders.slice(2000)), layout.mode('append').save(directory));
  const parts = readdirSync(join(directory, 'country=DE'));
  expect(parts.filter((name) => name.endsWith('.snappy.orc')).length).toBeGreaterThanOrEqual(6);
  expect(byId(await loadRows(read.orc(directory)))).toEqual(orders);
});

test('a pipe is written and read', async () => {
  const stages = [writer.encode(), read.format('orc').decode(), toRows()];
  expect(await pipeline(Readable.from(orders), ...stages, (rows) => rows.toArray())).toEqual(orders);
});

test('no rows still give the schema', async () => {
  const source = read.orc(await saved(writer, []));
  expect((await source.schema()).fields.map(({ name }) => name)).toEqual(['id', 'country', 'tags']);
  expect(await loadRows(source)).toEqual([]);
});

test('mergeSchema unites files', async () => {
  const paths = [await saved(write.format('orc'), [{ a: 'x' }]), await saved(write.format('orc'), [{ b: true }])];
  const rows = await loadRows(
    read
      .format('orc')
      .option('mergeSchema', true)
      .load(...paths),
  );
  expect(rows).toEqual(
    expect.arrayContaining([
      { a: 'x', b: null },
      { a: null, b: true },
    ]),
  );
});

test("Hive's unnamed columns take a schema's names by position", async () => {
  const path = await saved(write.format('orc').schema('_col0 INT, _col1 STRING'), [{ _col0: 1, _col1: 'a' }]);
  const named = read.schema('id INT, name STRING, later INT').orc(path);
  expect(await loadRows(named.where('id = 1').select('name', 'later'))).toEqual([{ name: 'a', later: null }]);
  expect(await loadRows(read.schema('_col1 STRING').orc(path))).toEqual([{ _col1: 'a' }]);
});

test('a cut file is an error that names it', async () => {
  const path = scratchFile('cut.orc', readFileSync(await saved(writer)).subarray(0, -20));
  await expect(read.orc(path).count()).rejects.toMatchObject({ code: 'CORRUPT_FILE', path });
});
