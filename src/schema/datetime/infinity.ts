// As in DuckDB, `infinity` is the largest value that a DATE or a timestamp can store, and `-infinity` its negative.
// In nanoseconds those are moments of the years 2262 and 1677, so that unit has no infinities.
import type { TimeUnit } from '../types.js';

export const INFINITE_DAYS = 2 ** 31 - 1;
export const INFINITE_MICROS = 2n ** 63n - 1n;

/** The word for a stored value that is infinite. Leave `unit` out for a DATE. */
export function infinityText(value: number | bigint, unit?: TimeUnit): string | undefined {
  if (unit === 'ns') return undefined;
  const infinity = unit === undefined ? INFINITE_DAYS : INFINITE_MICROS;
  if (value === infinity) return 'infinity';
  return value === -infinity ? '-infinity' : undefined;
}

/** 1 for `infinity`, -1 for `-infinity`, and 0 for any other text. */
export function infinitySign(text: string): number {
  return Number(text === 'infinity') - Number(text === '-infinity');
}
