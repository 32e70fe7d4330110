import { expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { loadRows } from '../../../support/datasets.js';
import { failure, idsOf, load, NUMBERED, numbered, sortedRows } from './support.js';

const EVERY_TYPE = `id INT NOT NULL, tiny TINYINT, small SMALLINT, big BIGINT, single FLOAT, wide DOUBLE,
  money DECIMAL(12,2), vast DECIMAL(38,10), text STRING, bytes BINARY, day DATE, moment TIMESTAMP_NTZ`;

const extremes = [
  {
    ...{ id: 1, tiny: -128, small: -32_768, big: -(2n ** 63n), single: Math.fround(0.1), wide: 0.1 + 0.2 },
    ...{ money: '-9999999999.99', vast: '-9999999999999999999999999999.9999999999', text: 'tab\t"q" \'s\' \\N\r\n😀' },
    ...{ bytes: Uint8Array.of(0, 92, 255), day: '1000-01-01', moment: '1000-01-01 00:00:00.000001' },
  },
  {
    ...{ id: 2, tiny: 127, small: 32_767, big: 2n ** 63n - 1n, single: 16_777_216, wide: 1.7e308 },
    ...{ money: '0.10', vast: '0.0000000001', text: 'é'.repeat(20_000) },
    ...{ bytes: new Uint8Array(20_000).fill(7), day: '9999-12-31', moment: '9999-12-31 23:59:59.999999' },
  },
  { id: 3, text: '' },
];

async function* failingAfter(rows, error) {
  yield* rows;
  await new Promise((resolve) => setTimeout(resolve, 400));
  throw error;
}

export function testWriting(db, traits) {
  const into = (table, rows, options) => load(rows, db.url, table, { schema: NUMBERED, ...options });
  const idsIn = async (table) => (await db.query(`SELECT id FROM ${table} ORDER BY id`)).map(({ id }) => Number(id));

  test('the four save modes', async () => {
    expect(await into('modes', numbered(2))).toMatchObject({ rows: 2, files: [] });
    expect((await failure(into('modes', numbered(1)))).code).toBe('ALREADY_EXISTS');
    expect((await into('modes', numbered(1, 5), { mode: 'ignore' })).rows).toBe(0);
    await into('modes', numbered(1, 7), { mode: 'append' });
    expect(await idsIn('modes')).toEqual([0, 1, 7]);
    await into('modes', [{ id: 9 }], { mode: 'overwrite', schema: 'id BIGINT' });
    expect(await loadRows(read.jdbc(db.url, 'modes'))).toEqual([{ id: 9n }]);
    await into('modes', [], { mode: 'overwrite' });
    expect(await idsIn('modes')).toEqual([]);
  });

  test('the extremes of every type come back', async () => {
    await load(extremes, db.url, 'extremes', { schema: EVERY_TYPE });
    const rows = await sortedRows(read.jdbc(db.url, 'extremes'));
    const nulls = Object.fromEntries(Object.keys(extremes[0]).map((name) => [name, null]));
    const textOf = (date) => date?.toISOString().replace('T', ' ').slice(0, -1) ?? null;
    expect(rows.map((row) => ({ ...row, moment: textOf(row.moment) }))).toEqual(
      extremes.map((row) => ({ ...nulls, ...row })),
    );
  });

  test('nested values are stored as JSON', async () => {
    await load([{ id: 1, point: { x: 1, tags: ['a'] } }], db.url, 'nested');
    const [{ point }] = await loadRows(read.jdbc(db.url, 'nested'));
    expect(JSON.parse(point)).toEqual({ x: 1, tags: ['a'] });
  });

  test('columns match by name, and truncate keeps the definition', async () => {
    await db.query('CREATE TABLE kept (name VARCHAR(20), extra INT DEFAULT 7, id INT PRIMARY KEY)');
    await into('kept', numbered(3), { mode: 'append' });
    await into('kept', [{ ID: 5n, Name: 'five' }], { mode: 'overwrite', truncate: true, schema: undefined });
    expect(await db.query('SELECT * FROM kept')).toEqual([{ name: 'five', extra: 7, id: 5 }]);
    const error = await failure(into('kept', [{ id: 6, nmae: 'six' }], { mode: 'append', schema: undefined }));
    expect(error.message).toMatch(/no column "nmae"; did you mean "name"/);
  });

  test('a value that the table would round is refused', async () => {
    await db.query('CREATE TABLE prices (id INT, price DECIMAL(6,2))');
    await load([{ id: 1, price: 19.99 }], db.url, 'prices', { mode: 'append' });
    for (const price of [1.239, '1.239', 10_000]) {
      const error = await failure(load([{ id: 2, price }], db.url, 'prices', { mode: 'append' }));
      expect(error).toMatchObject({ code: 'BAD_VALUE', column: 'price' });
    }
    expect(await loadRows(read.jdbc(db.url, 'prices'))).toEqual([{ id: 1, price: '19.99' }]);
  });

  test('createTableColumnTypes shapes a new table', async () => {
    await into('shaped', numbered(1), { createTableColumnTypes: 'name VARCHAR(10) UNIQUE, ID DECIMAL(5,1)' });
    expect(await loadRows(read.jdbc(db.url, 'shaped'))).toEqual([{ id: '0.0', name: 'name 0' }]);
    expect((await failure(into('shaped', numbered(1), { mode: 'append' }))).code).toBe('DATABASE_ERROR');
    expect((await failure(into('unshaped', numbered(1), { createTableColumnTypes: 'x INT' }))).code).toBe('BAD_OPTION');
  });

  test('a large batchsize stays within the limit on parameters', async () => {
    await into('many', numbered(20_000), { batchsize: 1_000_000 });
    expect(Number((await db.query('SELECT SUM(id) AS total FROM many'))[0].total)).toBe(199_990_000);
  });

  test('names and values with quotes, semicolons and backslashes stay data', async () => {
    const name = 'a"b`c\'d\\; DROP TABLE x; --';
    const rows = [{ id: 1, [name]: `${name}\\` }];
    await load(rows, db.url, name);
    await load(rows, db.url, name, { mode: 'overwrite' });
    expect(await db.tables()).toContain(name);
    const source = read.jdbc(db.url, name).where(`\`${name.replaceAll('`', '``')}\` = ?`, `${name}\\`);
    expect(await loadRows(source)).toEqual(rows);
  });

  test.each([{ mode: 'append' }, { mode: 'overwrite' }, { mode: 'overwrite', truncate: true }])(
    'a failed write leaves the table as it was: %j',
    async (options) => {
      await into('safe', numbered(2), { mode: 'overwrite' });
      const before = await db.tables();
      const broken = new Error('the source broke');
      await expect(into('safe', failingAfter(numbered(3000), broken), options)).rejects.toBe(broken);
      await expect(into('never', failingAfter(numbered(10), broken), options)).rejects.toBe(broken);
      expect(await idsIn('safe')).toEqual([0, 1]);
      expect(await db.tables()).toEqual(before);
    },
  );

  test('a row that the database refuses undoes the others, unless isolationLevel is NONE', async () => {
    await db.query('CREATE TABLE keyed (id INT PRIMARY KEY, name VARCHAR(20))');
    const rows = [...numbered(25), ...numbered(1)];
    const options = { mode: 'append', batchsize: 5 };
    await failure(into('keyed', rows, { ...options, isolationLevel: 'SERIALIZABLE' }));
    expect(await idsIn('keyed')).toEqual([]);
    const error = await failure(into('keyed', rows, { ...options, isolationLevel: 'NONE' }));
    expect(error.message).toContain('25 earlier rows stay');
    expect(await idsIn('keyed')).toHaveLength(25);
  });

  test.each([
    ['copied', { mode: 'overwrite' }, 1],
    ['origin', { mode: 'append' }, 2],
    ['origin', { mode: 'overwrite' }, 1],
    ['origin', { mode: 'overwrite', truncate: true }, 1],
  ])('a table is copied to %s of the same database: %j', async (target, options, copies) => {
    const count = traits.slow ? 300 : 3000;
    await into('origin', numbered(count), { mode: 'overwrite' });
    const source = read.option('memoryLimit', '1kb').jdbc(db.url, 'origin', { fetchsize: count / 30 });
    await load(source, db.url, target, options);
    expect(await idsOf(read.jdbc(db.url, target))).toHaveLength(count * copies);
  });
}
