import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { read, write } from '#dist/index.js';
import { duckdb } from '../../support/duckdb.js';
import { scratchDirectory } from '../../support/files.js';

test('pages of many megabytes are read in pieces, with nulls, lists and long values', async () => {
  const [theirs, ours] = ['theirs', 'ours'].map((name) => join(scratchDirectory(), `${name}.parquet`));
  await duckdb(`COPY (SELECT i AS id, CASE WHEN i % 7 > 0 THEN hash(i) END AS number,
      CASE WHEN i % 200000 = 5 THEN repeat(md5(i::TEXT), 30000) WHEN i % 3 > 0 THEN 'text ' || i END AS text,
      list_transform(range(i % 4), lambda n: i * 4 + n) AS list
    FROM range(700000) t(i)) TO '${theirs}' (ROW_GROUP_SIZE 1000000)`);
  await pipeline(read.parquet(theirs), write.saveFile(ours));
  const digest = (path) => duckdb(`SELECT count(*), sum(hash(id, number, text, list))::TEXT AS sum FROM '${path}'`);
  expect(await digest(ours)).toEqual(await digest(theirs));
});
