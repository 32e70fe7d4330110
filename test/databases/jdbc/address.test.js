import { expect, test } from 'vitest';
import { loadDriver } from '#dist/databases/common/drivers.js';
import { parseServerUrl } from '#dist/databases/jdbc/address.js';
import { jdbcSource } from '#dist/databases/jdbc/source.js';
import { read } from '#dist/index.js';
import { failure } from './suite/support.js';

test.each(['a%40b', 'a@b', 'a/b', 'a#b', 'a?b', '12/ab', 'a:b', '100%'])(
  'the password %s is found, and kept out of the label',
  (typed) => {
    expect(parseServerUrl(`postgres://me:${typed}@localhost:5/shop?x=y`, {})).toMatchObject({
      user: 'me',
      password: typed.replace('%40', '@'),
      host: 'localhost',
      port: 5,
      database: 'shop',
      label: 'postgres://localhost:5/shop',
    });
  },
);

test('a login may be in the query', () => {
  const address = parseServerUrl('jdbc:mysql://[::1]/shop?user=me@home&password=a%26b', {});
  expect(address).toMatchObject({ host: '::1', user: 'me@home', password: 'a&b', label: 'jdbc:mysql://[::1]/shop' });
});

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

test('a missing driver gives the line that installs it', () => {
  expect(() => loadDriver('absent-driver', 'This')).toThrow('run: npm install absent-driver');
});
