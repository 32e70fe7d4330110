import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe } from 'vitest';
import { mariadbFacts, postgresFacts, sqliteFacts } from '../databases/jdbc/suite/databases.js';
import { testDialect } from '../databases/jdbc/suite/index.js';
import { startMariadb } from '../support/mariadb.js';
import { installOdbc } from '../support/odbc.js';
import { startPostgres } from '../support/postgres.js';

let odbc;

beforeAll(() => {
  odbc = installOdbc();
});

function through(connectionString) {
  const lend = (handle) => ({ handle, ping: () => handle.query('SELECT 1'), close: () => handle.close() });
  return {
    url: `jdbc:odbc:${connectionString}`,
    handle: async () => lend(await odbc.connect(connectionString)),
    pool: async (size) =>
      lend(await odbc.pool({ connectionString, initialSize: size, incrementSize: 1, maxSize: size })),
  };
}

function login({ host, port, database, user, password }) {
  return `Server=${host};Port=${port};Database=${database};Uid=${user};Pwd=${password}`;
}

const TRAITS = { slow: true, deafWhilePaused: true, buffersOnHandles: true };

describe('PostgreSQL', () => {
  const db = {};
  beforeAll(async () => {
    const server = await startPostgres({ timezone: 'Asia/Kolkata' });
    Object.assign(db, await postgresFacts(server), through(`Driver=PostgreSQL Unicode;${login(server)}`));
  });
  afterAll(() => db.stop());
  testDialect(db, { ...TRAITS, server: true });
});

describe('SQLite', () => {
  const db = {};
  const directory = mkdtempSync(join(tmpdir(), 'rowrace-test-'));
  const path = join(directory, 'shop.db');
  beforeAll(() => {
    Object.assign(db, sqliteFacts(path), through(`Driver=SQLite3;Database=${path}`));
  });
  afterAll(() => rmSync(directory, { recursive: true }));
  testDialect(db, TRAITS);
});

// It takes the path of Oracle and SQL Server, where types come from the driver's codes.
describe('MariaDB', () => {
  const db = {};
  beforeAll(async () => {
    const server = await startMariadb();
    Object.assign(db, mariadbFacts(server), through(`Driver=MariaDB Unicode;${login(server)};Charset=utf8mb4`));
  });
  afterAll(() => db.stop());
  const asStored = (row) => ({ ...row, paid: row.paid === null ? null : Number(row.paid) });
  testDialect(db, { ...TRAITS, asStored, buffersResults: true });
});
