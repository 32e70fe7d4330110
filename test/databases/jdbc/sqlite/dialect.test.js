import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { Sqlite } from '../../../support/sqlite.js';
import { sqliteFacts } from '../suite/databases.js';
import { testDialect } from '../suite/index.js';

const directory = mkdtempSync(join(tmpdir(), 'rowrace-test-'));
const path = join(directory, 'shop.db');
afterAll(() => rmSync(directory, { recursive: true }));

function handle() {
  const database = new Sqlite(path);
  return { handle: database, ping: () => database.exec('BEGIN; COMMIT'), close: () => void database.close() };
}

testDialect({ ...sqliteFacts(path), handle });
