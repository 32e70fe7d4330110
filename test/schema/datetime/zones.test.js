import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findZone, zoneOf } from '#dist/schema/datetime/zones.js';

const secondsAt = (text) => Date.parse(`${text}Z`) / 1000;

test.each([
  ['Z', 0],
  ['Etc/UTC', 0],
  ['+05:30', 19_800],
  ['-0330', -12_600],
  ['GMT-8', -28_800],
  ['CEST', 7200],
  ['Asia/Kathmandu', 20_700],
])('%s is %i seconds east', (id, offset) => {
  expect(zoneOf(id).offsetAt(secondsAt('2024-01-01T00:00'))).toBe(offset);
});

test.each(['', 'Mars/Olympus', '+19:00', '+01:60'])('%j is no zone', (id) => {
  expect(findZone(id)).toBeUndefined();
  expect(() => zoneOf(id)).toThrow(/there is no time zone/);
});

test.each(['Europe/Oslo', 'America/St_Johns', 'Australia/Lord_Howe'])('%s shows the clock that Intl does', (id) => {
  const clock = new Intl.DateTimeFormat('sv', { timeZone: id, dateStyle: 'short', timeStyle: 'medium' });
  const instants = fc.noBias(fc.integer({ min: secondsAt('1700-01-01T00:00'), max: secondsAt('3000-01-01T00:00') }));
  fc.assert(
    fc.property(instants, (instant) => {
      expect(instant + zoneOf(id).offsetAt(instant)).toBe(secondsAt(clock.format(instant * 1000)));
    }),
    { numRuns: 300 },
  );
});

test('an offset changes on the second', () => {
  const change = secondsAt('2024-03-31T01:00');
  expect([change - 1, change].map(zoneOf('Europe/Oslo').offsetAt)).toEqual([3600, 7200]);
});

test('a skipped or repeated time takes the offset from before the change', () => {
  const times = ['2024-03-31T02:30', '2024-03-31T03:00', '2024-10-27T02:30', '2024-10-27T03:00'];
  expect(times.map(secondsAt).map(zoneOf('Europe/Oslo').offsetOfLocal)).toEqual([3600, 7200, 7200, 3600]);
});
