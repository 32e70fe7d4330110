import { join } from 'node:path';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { contractChecks } from '#dist/testing/index.js';
import { scratchDirectory } from '../support/files.js';
import { startPostgres } from '../support/postgres.js';

function testContract(subject) {
  for (const { name, run } of contractChecks(subject)) test(name, run);
}

describe.each(['json', 'parquet', 'orc', 'arrow'])('%s', (format) => testContract({ format }));

describe('csv', () => testContract({ format: 'csv', options: { header: true } }));

describe('xml', () => testContract({ format: 'xml', options: { rowTag: 'row' } }));

describe('text', () => testContract({ format: 'text', schema: 'value STRING', row: (_, value) => ({ value }) }));

describe('SQLite', () => {
  testContract({
    format: 'jdbc',
    target: (dbtable) => ({ options: { url: join(scratchDirectory(), 'a.db'), dbtable } }),
  });
});

describe('PostgreSQL', () => {
  let server;
  beforeAll(async () => (server = await startPostgres()));
  afterAll(() => server?.stop());
  testContract({ format: 'jdbc', target: (dbtable) => ({ options: { url: server.url, dbtable } }) });
});
