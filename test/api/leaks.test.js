import { execFile } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { scratchDirectory } from '../support/files.js';

test('a thousand pipelines that finish, fail and abort leave nothing behind', { timeout: 600_000 }, async () => {
  const cwd = scratchDirectory();
  mkdirSync(join(cwd, 'tmp'));
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ['--expose-gc', join(import.meta.dirname, 'many-pipelines.js')],
    { cwd, env: { ...process.env, TMPDIR: join(cwd, 'tmp') } },
  );
  const { outcomes, workersStarted, early, late } = JSON.parse(stdout);
  expect(stderr).toBe('');
  expect(Object.keys(outcomes).sort()).toEqual(['AbortError', 'MALFORMED_RECORD', 'finished', 'thrown']);
  expect(workersStarted).toBeGreaterThan(0);
  expect(late).toEqual({ ...early, workers: 0, leftovers: [], heap: expect.any(Number) });
  expect(late.heap - early.heap).toBeLessThan(8 << 20);
});
