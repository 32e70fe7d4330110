import mysql from 'mysql2/promise';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { read } from '#dist/index.js';
import { mariadbFacts } from '../databases/jdbc/suite/databases.js';
import { testDialect } from '../databases/jdbc/suite/index.js';
import { ddlOf, failure, idsOf, load, sortedRows } from '../databases/jdbc/suite/support.js';
import { loadRows } from '../support/datasets.js';
import { startMariadb } from '../support/mariadb.js';

const lend = (handle) => ({ handle, ping: () => handle.query('SELECT 1'), close: () => handle.end() });
const db = {
  handle: async () => lend(await mysql.createConnection(db.url)),
  pool: (connectionLimit) => lend(mysql.createPool({ uri: db.url, connectionLimit, decimalNumbers: true })),
};

beforeAll(async () => {
  Object.assign(db, mariadbFacts(await startMariadb()));
});
afterAll(() => db.stop());

testDialect(db, { server: true });

describe("MySQL's own", () => {
  test('types are read exactly, and written back', async () => {
    await db.query(`
      CREATE TABLE own (a TINYINT UNSIGNED, b INT UNSIGNED, c BIGINT UNSIGNED, d FLOAT, e BIT(1), f BIT(12), g YEAR,
        h TIMESTAMP(6) NULL, i TIME(6), j ENUM('x', 'y'), k JSON, l DECIMAL(50,2), m VARCHAR(5) CHARSET latin1, n UUID);
      INSERT INTO own VALUES (255, 4294967295, 18446744073709551615, 1.2345678, 1, 258, 2024, '2024-01-01 05:30:00.000001',
        '23:59:59.5', 'y', '{"a": 1}', 1.5, 'é', '123e4567-e89b-12d3-a456-426614174000')`);
    const source = () => read.jdbc(db.url.replace('mysql:', 'jdbc:mariadb:'), 'shop.own');
    const [row] = await loadRows(source());
    expect({ ...row, h: row.h.toISOString() }).toEqual({
      ...{ a: 255, b: 4_294_967_295, c: 2n ** 64n - 1n, d: Math.fround(1.2345678), e: true, f: Uint8Array.of(1, 2) },
      ...{ g: 2024, h: '2024-01-01T00:00:00.000001Z', i: '23:59:59.500', j: 'y', k: '{"a": 1}', l: '1.50', m: 'é' },
      n: '123e4567-e89b-12d3-a456-426614174000',
    });
    expect(await ddlOf(source().select('h', 'l'))).toBe('h TIMESTAMP, l STRING');
    await load(source(), db.url, 'own', { mode: 'append' });
    expect(await db.query('SELECT DISTINCT * FROM own')).toHaveLength(1);
    const filtered = source().where(
      "d = 1.2345678 AND e AND j = 'y' AND m > 'z' AND m <> '😀' AND n <> 'x' AND i > '12:00'",
    );
    expect(await filtered.count()).toBe(2);
    expect(await loadRows(source().distinct())).toEqual([row]);
  });

  test('zero dates are an error that names two ways out', async () => {
    await db.query(`CREATE TABLE zeros (id INT, day DATE NOT NULL);
      INSERT INTO zeros VALUES (1, '0000-00-00'), (2, '2024-02-00'), (3, '2024-02-01')`);
    expect((await failure(loadRows(read.jdbc(db.url, 'zeros')))).message).toMatch(/zeroDateTimeBehavior.*customSchema/);
    const daysOf = async (url, options) => (await sortedRows(read.jdbc(url, 'zeros', options))).map(({ day }) => day);
    expect(await daysOf(db.url, { customSchema: 'day STRING' })).toEqual(['0000-00-00', '2024-02-00', '2024-02-01']);
    const url = `${db.url}?zeroDateTimeBehavior=CONVERT_TO_NULL`;
    expect(await daysOf(url)).toEqual([null, null, '2024-02-01']);
    expect(await idsOf(read.jdbc(url, 'zeros').where('day IS NULL'))).toEqual([1, 2]);
  });

  test('what MySQL would change is refused', async () => {
    await db.query('CREATE TABLE narrow (at DATETIME, name VARCHAR(2), x DOUBLE)');
    for (const row of [{ at: new Date(1500) }, { name: 'abc' }, { x: Number.NaN }]) {
      await failure(load([row], db.url, 'narrow', { mode: 'append', sessionInitStatement: 'SET @ready = 1' }));
    }
    expect(await db.query('SELECT * FROM narrow')).toEqual([]);
  });

  test('an overwrite of a table that others refer to changes nothing', async () => {
    await db.query(`CREATE TABLE parent (id INT PRIMARY KEY); INSERT INTO parent VALUES (1);
      CREATE TABLE child (id INT, FOREIGN KEY (id) REFERENCES parent (id))`);
    const before = await db.tables();
    await failure(load([{ id: 2 }], db.url, 'parent', { mode: 'overwrite' }));
    expect(await db.tables()).toEqual(before);
    expect(await idsOf(read.jdbc(db.url, 'parent'))).toEqual([1]);
  });

  test("the caller's session and transaction stay theirs", async () => {
    const { handle, close } = await db.handle();
    onTestFinished(close);
    await handle.query('CREATE TABLE theirs (id INT, name TEXT)');
    await handle.query("SET sql_mode = 'NO_BACKSLASH_ESCAPES'");
    await handle.query('START TRANSACTION');
    await load([{ id: 1, name: "\\'" }], handle, 'theirs', { mode: 'append' });
    expect(await idsOf(read.jdbc(handle, 'theirs').where('name = ?', "\\'"))).toEqual([1]);
    expect((await failure(load([{ id: 1 }], handle, 'fresh'))).code).toBe('BAD_USAGE');
    await handle.query('ROLLBACK');
    const [[state]] = await handle.query('SELECT @@time_zone AS zone, @@sql_mode AS mode, COUNT(*) AS n FROM theirs');
    expect(state).toEqual({ zone: '+05:30', mode: 'NO_BACKSLASH_ESCAPES', n: 0 });
  });
});
