import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  civilFromDays,
  daysFromCivil,
  daysInMonth,
  julianToGregorianDays,
  julianToGregorianMicros,
} from '#dist/schema/datetime/calendar.js';
import { findZone } from '#dist/schema/datetime/zones.js';

const MICROS_PER_DAY = 86_400_000_000n;

test('days and dates agree with Date', () => {
  fc.assert(
    fc.property(fc.integer({ min: -1e8, max: 1e8 }), (days) => {
      const date = new Date(days * 86_400_000);
      const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
      expect(civilFromDays(days)).toEqual({ year, month, day });
      expect(daysFromCivil(year, month, day)).toBe(days);
    }),
    { numRuns: 2000 },
  );
});

test('February has 29 days in leap years only', () => {
  expect([2024, 2023, 2000, 1900, 0, -1].map((year) => daysInMonth(year, 2))).toEqual([29, 28, 29, 28, 29, 28]);
});

test.each([
  [[1582, 10, 15], 0],
  [[1582, 10, 4], 10],
  [[1000, 1, 1], 5],
  [[1, 1, 1], -2],
])('the hybrid calendar stores %j shifted by %i days', (date, shift) => {
  const days = daysFromCivil(...date);
  expect(julianToGregorianDays(days + shift)).toBe(days);
  const micros = BigInt(days) * MICROS_PER_DAY + 1n;
  expect(julianToGregorianMicros(micros + BigInt(shift) * MICROS_PER_DAY)).toBe(micros);
});

test('rebasing an old instant swaps local mean time for the standard offset', () => {
  const zone = findZone('America/Los_Angeles');
  const micros = BigInt(daysFromCivil(1850, 6, 1)) * MICROS_PER_DAY;
  // Local mean time was -7:52:58, which is 422 seconds east of -8:00.
  expect(julianToGregorianMicros(micros + 422_000_000n, zone)).toBe(micros);
});
