import type { Column } from '../../../columns/batch.js';
import type { BatchMemory } from '../../columnar/batch-memory.js';
import type { OrcReadOptions } from '../format.js';
import type { OrcKernel } from '../kernel.js';
import { Encoding, type StreamName } from '../metadata.js';
import { RunReader } from './runs.js';
import type { Positions } from './streams.js';
import type { Stripe } from './stripe.js';

/** What the readers of one stripe share. */
export interface StripeContext {
  stripe: Stripe;
  kernel: OrcKernel;
  options: OrcReadOptions;
  /** Whether old dates are in the hybrid Julian calendar. */
  hybridCalendar: boolean;
  /** What the dictionaries read so far take. */
  dictionaryBytes: number;
  /** Takes in the buffers of the batch that is being read, when it is wide. */
  memory?: BatchMemory;
}

/** Which of `length` slots hold one of the `count` values. `bitmap` is null when all do. */
export interface Slots {
  length: number;
  count: number;
  bitmap: Uint8Array | null;
}

/** Decodes the values of a column that are not null. */
export interface Decoder {
  /** Those of its streams that a row index has positions for, in that order. */
  streams: { seek(positions: Positions): void }[];
  /**
   * The bytes that the next `count` values would take among `slots`, beyond a fixed width for each. It may stop
   * counting once past `budget`, so that a damaged length never makes it decode without bound.
   */
  measure?(count: number, budget: number, slots: number): number;
  /** Values and offsets have no gaps for nulls, and a boolean is a byte. A struct's members have all the slots. */
  decode(slots: Slots): Partial<Pick<Column, 'values' | 'offsets' | 'children'>>;
}

export function allSlots(length: number): Slots {
  return { length, count: length, bitmap: null };
}

export function integerRuns(
  { stripe, kernel }: StripeContext,
  column: number,
  name: StreamName,
  { signed, width }: { signed: boolean; width: number },
): RunReader {
  const version = stripe.encodingOf(column).kind >= Encoding.directV2 ? 2 : 1;
  return new RunReader(kernel, stripe.stream(column, name), { version, signed, width });
}

/** Lengths and indexes, as 32-bit integers that are not negative. */
export function sizeRuns(context: StripeContext, column: number, name: StreamName): RunReader {
  return integerRuns(context, column, name, { signed: false, width: 4 });
}
