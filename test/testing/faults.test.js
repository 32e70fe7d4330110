import { beforeAll, expect, test } from 'vitest';
import { registerFormat, registerSource } from '#dist/index.js';
import { contractChecks } from '#dist/testing/index.js';

const PLUGIN = new URL('./faulty-source.js', import.meta.url);

beforeAll(() => registerSource(PLUGIN));

function check(name, fault) {
  const subject = {
    format: 'faulty',
    options: { fault },
    schema: 'id INT, name STRING',
    row: (id, name) => ({ id, name }),
  };
  return contractChecks(subject).find((each) => each.name.includes(name));
}

test.each([
  ['descriptor', 'after a read', 'left open after the last row: file descriptor'],
  ['filter', 'select, where', '100 rows were read, and 2 expected'],
  ['overwrite', 'mode overwrite', '15 rows were read, and 5 expected'],
  ['halfway', 'after a write', 'and 10 expected'],
])('the fault %s fails its check, which passes without it', async (fault, name, message) => {
  await check(name, 'none').run();
  await expect(check(name, fault).run()).rejects.toThrow(message);
});

test('a sink that keeps all its rows fails the check of backpressure', async () => {
  await expect(check('holds back', 'none').run()).rejects.toThrow(/the sink held \d+ MB/);
});

test('a store is not taken for a format', async () => {
  await expect(registerFormat(PLUGIN)).rejects.toMatchObject({ code: 'BAD_USAGE' });
});
