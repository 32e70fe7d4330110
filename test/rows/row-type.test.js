import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';

test('a literal DDL string types the rows at compile time', () => {
  const compiler = join(import.meta.dirname, '../../node_modules/typescript/bin/tsc');
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node'.split(' ');
  const fixture = join(import.meta.dirname, 'row-type.fixture.ts');
  const { status, stdout } = spawnSync(process.execPath, [compiler, ...flags, fixture], { encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
