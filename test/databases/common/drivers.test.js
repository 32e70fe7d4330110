import { expect, test } from 'vitest';
import { loadDriver } from '#dist/databases/common/drivers.js';

test('a missing driver gives the line that installs it', () => {
  expect(() => loadDriver('absent-driver', 'This')).toThrow('run: npm install absent-driver');
});
