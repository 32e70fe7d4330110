const NANOS_PER_MILLI = 1_000_000n;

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

export function nanosPastMillisecond(date: Date): number {
  return date instanceof PreciseDate ? date.nanoseconds : 0;
}

/** The nanoseconds since 1970 of a valid date. */
export function epochNanos(date: Date): bigint {
  return BigInt(date.getTime()) * NANOS_PER_MILLI + BigInt(nanosPastMillisecond(date));
}
