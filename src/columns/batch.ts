import type { DataType, Field } from '../schema/types.js';

/**
 * Values in Arrow's memory layout, as plain data that a worker can send.
 *
 * Unlike an Arrow vector, a column is never a window on a longer one: bitmaps start at bit 0, `offsets` start at 0
 * and end at the length of what they index, and a null string, array or map is empty. What a null slot of a
 * fixed-width column, or the members of a null struct, hold is undefined.
 */
export interface Column {
  type: DataType;
  length: number;
  nullCount: number;
  /** A bit for each value, lowest first, set where there is a value. Null when `nullCount` is 0, and for VOID. */
  validity: Uint8Array | null;
  /**
   * Fixed-width values (little-endian, aligned to 8 bytes), a boolean's bits, or the bytes of strings and binaries.
   * A decimal is its unscaled value in 128 bits, a date its days since 1970, a time or timestamp 64 bits of its unit.
   */
  values: Uint8Array;
  /** For strings, binaries, arrays and maps: `length + 1` positions in `values` or in the children. */
  offsets: Int32Array | null;
  /** An array's elements, a map's keys and values, or a struct's members. */
  children: Column[];
}

/**
 * Rows as columns: what sources, formats and sinks hand each other.
 *
 * Handing a batch on gives it away: the receiver may move its buffers to another thread or free them. So columns of
 * one batch may share an ArrayBuffer, but two batches never do, and none is a view of a kernel's memory or of Node's
 * Buffer pool.
 */
export interface Batch {
  fields: Field[];
  columns: Column[];
  rows: number;
  /** The bad records met while reading these rows. */
  malformed?: Malformed[];
  /** Set on the first batch whose inferred schema differs from that of the batch before. */
  widening?: Widening;
}

/** A record that could not be read as the schema says. */
export interface Malformed {
  path?: string;
  /** The line on which the record starts, from 1. */
  line: number;
  /** The record's text. */
  raw: string;
  /** What is wrong, with the value and the type that was expected. */
  reason: string;
  /** The first column whose value did not fit. */
  column?: string;
  /** Whether the record was left out of the result. */
  dropped: boolean;
}

/** The value that contradicted a schema inferred from a sample. */
export interface Widening {
  column: string;
  path?: string;
  line?: number;
  row?: number;
}
