import { expect, test } from 'vitest';
import { loadTarget, targetNames } from './harness.js';

const CASES = 200;

test.each(targetNames)('damaged input to %s gives rows or a RowraceError', async (name) => {
  const runCase = await loadTarget(name);
  for (let number = 0; number < CASES; number++) {
    await expect(runCase(number), `case ${number}`).resolves.toMatch(/^(read|refused)$/);
  }
});
