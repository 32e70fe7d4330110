import { join } from 'node:path';
import { expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { load } from '../databases/jdbc/suite/support.js';
import { loadRows } from '../support/datasets.js';
import { corpusPath, scratchDirectory } from '../support/files.js';

const url = `jdbc:sqlite:${corpusPath('definitive-guide/flight-data/jdbc/my-sqlite.db')}`;
const flights = (options) => read.jdbc(url, 'flight_info', options);

test('flight_info has 255 rows, also over ten partitions', async () => {
  expect(await loadRows(flights())).toHaveLength(255);
  const parts = flights({ partitionColumn: 'count', lowerBound: 0, upperBound: 348_113, numPartitions: 10 });
  expect(await parts.explain()).toContain('Splits: 10');
  expect(await loadRows(parts)).toHaveLength(255);
});

test('it has 125 destinations', async () => {
  expect(await flights().select('DEST_COUNTRY_NAME').distinct().count()).toBe(125);
});

test('a filter is pushed', async () => {
  const source = flights().filter("DEST_COUNTRY_NAME in ('Anguilla', 'Sweden')");
  expect(await loadRows(source)).toHaveLength(2);
  expect(await source.explain()).toMatch(/PushedFilters: .*In\(DEST_COUNTRY_NAME, \[Anguilla,Sweden\]\)/);
});

test('predicates that overlap give each row twice', async () => {
  const predicates = ['Sweden', 'Anguilla'].map(
    (name) => `DEST_COUNTRY_NAME != '${name}' OR ORIGIN_COUNTRY_NAME != '${name}'`,
  );
  expect(await loadRows(flights({ predicates }))).toHaveLength(510);
});

test('overwrite and then append give 255 and 510 rows', async () => {
  const target = `jdbc:sqlite:/${join(scratchDirectory(), 'my-sqlite.db')}`;
  for (const [mode, rows] of Object.entries({ overwrite: 255, append: 510 })) {
    await load(flights(), target, 'flight_info', { mode });
    expect(await read.jdbc(target, 'flight_info').count()).toBe(rows);
  }
});
