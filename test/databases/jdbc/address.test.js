import { expect, test } from 'vitest';
import { jdbcSource } from '#dist/databases/jdbc/source.js';
import { read } from '#dist/index.js';
import { failure } from './suite/support.js';

test('addresses are told from the paths of other formats', () => {
  const addresses = [
    'postgresql://h/d',
    'jdbc:odbc:x',
    'mariadb://h',
    'sqlite:x',
    'a/b.db',
    'C:\\b.sqlite3',
    'jdbc:db2:',
  ];
  expect(addresses.filter(jdbcSource.recognizes)).toEqual(addresses);
  expect(['a.csv', 'b.db/', 'postgres', 'mongodb://h/a.db'].filter(jdbcSource.recognizes)).toEqual([]);
});

test('an unknown kind of URL points to ODBC, and is not repeated', async () => {
  const { message } = await failure(read.jdbc('jdbc:oracle:thin:scott/tiger@localhost', 't').count());
  expect(message).toMatch(/"jdbc:oracle:".*odbc:/);
  expect(message).not.toContain('tiger');
});
