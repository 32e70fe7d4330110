import { afterAll, beforeAll } from 'vitest';
import { startPostgres } from '../../../support/postgres.js';
import { postgresFacts } from '../suite/databases.js';
import { testDialect } from '../suite/index.js';
import { pgHandles } from '../suite/pg-handles.js';

const db = {};

beforeAll(async () => {
  // Settings under which careless SQL or parsing goes wrong.
  const server = await startPostgres({ timezone: 'Asia/Kolkata', datestyle: 'German', bytea_output: 'escape' });
  Object.assign(db, await postgresFacts(server), pgHandles(server.url));
});
afterAll(() => db.stop());

testDialect(db, { server: true });
