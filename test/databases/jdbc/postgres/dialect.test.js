import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { read } from '#dist/index.js';
import { testExamples } from '../../../support/examples.js';
import { startPostgres } from '../../../support/postgres.js';
import { postgresFacts } from '../suite/databases.js';
import { testDialect } from '../suite/index.js';
import { pgHandles } from '../suite/pg-handles.js';
import { load } from '../suite/support.js';

const db = {};

beforeAll(async () => {
  // Settings under which careless SQL or parsing goes wrong.
  const server = await startPostgres({ timezone: 'Asia/Kolkata', datestyle: 'German', bytea_output: 'escape' });
  Object.assign(db, await postgresFacts(server), pgHandles(server.url));
});
afterAll(() => db.stop());

testDialect(db, { server: true });

testExamples('postgres', async (cwd) => {
  const orders = read.csv(join(cwd, 'orders.csv'), { header: true, inferSchema: true });
  await load(orders, db.url, 'orders', { mode: 'overwrite' });
  const env = { PGHOST: db.host, PGPORT: db.port, PGUSER: db.user, PGPASSWORD: db.password, PGDATABASE: db.database };
  return { address: db.url, env };
});
