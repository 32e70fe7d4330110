import { expect, test } from 'vitest';
import { parseServerUrl } from '#dist/databases/common/address.js';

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
