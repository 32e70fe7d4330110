// What the stores do with no server.
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { read } from '#dist/index.js';
import { freePort } from '../../support/servers.js';

const FORMATS = ['mongodb', 'cassandra', 'hbase'];

test.each(FORMATS)('%s says that no server is there, and shows no password', async (format) => {
  const url = `${format}://ann:open-sesame@127.0.0.1:${await freePort()}/shop`;
  const source = read.format(format).options({ url, dbtable: 'orders', connectTimeout: 0.2 }).load();
  const error = await source.count().catch((thrown) => thrown);
  expect(error).toMatchObject({
    code: 'DATABASE_ERROR',
    message: expect.stringContaining('check that the server is running'),
  });
  expect(inspect(error, { depth: 8 })).not.toContain('sesame');
});

test.each(['open/sesame', 'open@sesame', 'open?sesame', '12/sesame'])(
  'MongoDB refuses, and hides, the unescaped password %s',
  async (password) => {
    const url = `mongodb://ann:${password}@127.0.0.1:${await freePort()}/shop`;
    const source = read.format('mongodb').options({ url, collection: 'orders', connectTimeout: 0.2 }).load();
    const error = await source.count().catch((thrown) => thrown);
    expect(error.code).toBe('BAD_OPTION');
    expect(inspect(error, { depth: 8 })).not.toContain('sesame');
  },
);

test.each(FORMATS)('%s asks for its address', async (format) => {
  await expect(read.format(format).option('dbtable', 'orders').load().count()).rejects.toThrow('option url is needed');
});

test('the drivers are optional peers', () => {
  const { dependencies, optionalDependencies, peerDependenciesMeta } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const name of ['mongodb', 'cassandra-driver']) {
    expect({ ...dependencies, ...optionalDependencies }).not.toHaveProperty(name);
    expect(peerDependenciesMeta[name]).toEqual({ optional: true });
  }
});
