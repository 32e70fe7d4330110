import { expect, test } from 'vitest';
import { databaseError } from '#dist/databases/common/errors.js';

const adviceFor = (message) => databaseError(new Error(message), { label: 'server' }).reason.split('; ')[1];

test.each([
  'terminating connection due to administrator command',
  'Connection terminated unexpectedly',
  'Connection lost: The server closed the connection.',
  'connection 3 to 127.0.0.1:27017 closed',
  'Socket was closed',
  'aborted',
])('"%s" is a lost connection', (message) => {
  expect(adviceFor(message)).toBe('the connection was lost, so run the job again');
});

test.each(['unterminated quoted string', 'Unclosed quotation mark', 'current transaction is aborted'])(
  '"%s" is not',
  (message) => expect(adviceFor(message)).toBeUndefined(),
);

test('a password is hidden as typed and as escaped, and so is the error that showed it', () => {
  const error = databaseError(new Error('no a@b at a%40b'), { label: 'server', secrets: [undefined, 'a@b', '\ud800'] });
  expect(error.reason).toBe('no *** at ***');
  expect(error.cause).toBeUndefined();
});
