import { expect, test } from 'vitest';
import { byteSize, choice, custom, flag, ignored, integer, real, text } from '#dist/options/kinds.js';
import { resolveOptions } from '#dist/options/table.js';
import { thrownBy } from '../support/rows.js';

const TABLE = {
  header: flag(false, ''),
  sep: text(',', '', { aliases: ['delimiter'] }),
  threads: integer(undefined, '', { min: 1, max: 8 }),
  ratio: real(1, '', { max: 1 }),
  memory: byteSize(undefined, ''),
  mode: choice(['permissive', 'failFast'], 'permissive', '', { synonyms: { strict: 'failFast' } }),
  token: custom('four letters', undefined, '', (input) => (input.length === 4 ? input : undefined), { secret: true }),
  ...ignored('driver'),
};

const resolve = (...given) => resolveOptions(TABLE, given);

test.each([
  ['HEADER', 'True', { header: true }],
  ['header', true, { header: true }],
  ['Delimiter', '', { sep: '' }],
  ['threads', '4', { threads: 4 }],
  ['threads', 4n, { threads: 4 }],
  ['ratio', '0.5', { ratio: 0.5 }],
  ['memory', 100, { memory: 100 }],
  ['memory', '1.5 KiB', { memory: 1536 }],
  ['memory', '64m', { memory: 64 << 20 }],
  ['mode', 'FAIL_FAST', { mode: 'failFast' }],
  ['mode', 'strict', { mode: 'failFast' }],
  ['driver', 'org.Any', { driver: null }],
])('%s=%o gives %o', (key, input, expected) => {
  expect(resolve([key, input])).toMatchObject({ ...expected, given: Object.keys(expected) });
});

test('a later value replaces an earlier, and null brings the default back', () => {
  expect(resolve(['sep', ';'], ['delimiter', '|'])).toMatchObject({ sep: '|', header: false, given: ['sep'] });
  expect(resolve(['sep', ';'], ['SEP', null])).toMatchObject({ sep: ',', given: [] });
});

test.each([
  ['haeder', true, 'did you mean "header"?'],
  ['__proto__', true, 'there is no option'],
  ['header', 'yes', 'takes true or false, not "yes"'],
  ['sep', {}, 'not this object'],
  ['threads', '', 'from 1 to 8'],
  ['threads', 1.5, 'a whole number'],
  ['threads', 9, 'from 1 to 8'],
  ['ratio', Number.NaN, 'from 0 to 1'],
  ['memory', '-1MB', 'a size such as 64MB'],
  ['mode', 'failfats', 'did you mean "failFast"?'],
])('%s=%o is refused', (key, input, message) => {
  const error = thrownBy(() => resolve([key, input]));
  expect(error).toMatchObject({ code: 'BAD_OPTION', message: expect.stringContaining(message) });
});

test.each(Object.keys(TABLE).filter((key) => key !== 'driver'))('%s refuses an object that has no text', (key) => {
  expect(thrownBy(() => resolve([key, Object.create(null)]))).toMatchObject({ code: 'BAD_OPTION' });
});

test('a secret is never shown', () => {
  expect(thrownBy(() => resolve(['token', 'hunter2'])).message).toBe('option token takes four letters');
});

test('a key that another format knows is passed over', () => {
  expect(resolveOptions(TABLE, [['rowTag', 'a']], (key) => key === 'rowTag').given).toEqual([]);
});
