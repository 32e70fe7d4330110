import { INFINITE_MICROS } from '../schema/datetime/infinity.js';

const NANOS_PER_MILLI = 1_000_000n;
export const MAX_DATE_MILLIS = 8.64e15;

/** A `Date` that lies between two milliseconds. Setting it to another time drops the extra digits. */
export class PreciseDate extends Date {
  readonly #millis: number;
  readonly #nanos: number;

  constructor(millis: number, nanoseconds: number) {
    super(millis);
    this.#millis = millis;
    this.#nanos = nanoseconds;
  }

  /** The nanoseconds past `getTime()`, from 0 to 999,999. */
  get nanoseconds(): number {
    return this.getTime() === this.#millis ? this.#nanos : 0;
  }

  override toISOString(): string {
    const digits = String(this.nanoseconds).padStart(6, '0');
    return `${super.toISOString().slice(0, -1)}${digits.replace(/(000)+$/, '')}Z`;
  }
}

/** An infinite timestamp. It compares as the last or the first `Date`, until it is set to another time. */
export class InfiniteDate extends Date {
  constructor(sign: number) {
    super(sign * MAX_DATE_MILLIS);
  }

  override toISOString(): string {
    if (!isInfinite(this)) return super.toISOString();
    return this.getTime() > 0 ? 'infinity' : '-infinity';
  }
}

function isInfinite(date: Date): boolean {
  return date instanceof InfiniteDate && Math.abs(date.getTime()) === MAX_DATE_MILLIS;
}

export function nanosPastMillisecond(date: Date): number {
  return date instanceof PreciseDate ? date.nanoseconds : 0;
}

/** The nanoseconds since 1970 of a valid date. */
export function epochNanos(date: Date): bigint {
  if (isInfinite(date)) return BigInt(Math.sign(date.getTime())) * INFINITE_MICROS * 1000n;
  return BigInt(date.getTime()) * NANOS_PER_MILLI + BigInt(nanosPastMillisecond(date));
}
