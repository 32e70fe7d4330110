// The host describes each column to print as a Node. `src/formats/print/plan.ts` writes the same layout.

export enum Kind {
  Boolean,
  Int8,
  Int16,
  Int32,
  Int64,
  Uint8,
  Uint16,
  Uint32,
  Uint64,
  Float32,
  Float64,
  Decimal,
  // JSON puts quotes around the kinds from here to String.
  Date,
  Time,
  Timestamp,
  Uuid,
  Binary,
  String,
  Array,
  Map,
  Struct,
}

/** An address of 0 stands for no buffer. A "text" is the address of a 32-bit length and then that many bytes. */
export class Node {
  kind: Kind;
  validity: usize;
  values: usize;
  /** Positions in `values` or in the children. For a TIMESTAMP, each value's offset from UTC in seconds. */
  offsets: usize;
  /** A decimal's scale, the nanoseconds in a tick, a fixed binary's size, or whether a string is the user's own. */
  detail: i32;
  /** The text before each value. */
  lead: usize;
  /** Texts in a row: a float's NaN and infinities, or what closes a nested value. */
  words: usize;
  firstChild: usize;
  nextSibling: usize;
}

export function isPresent(node: Node, row: usize): bool {
  const validity = node.validity;
  return validity == 0 || ((load<u8>(validity + (row >> 3)) >> <u8>(row & 7)) & 1) != 0;
}

export function offsetAt(node: Node, row: usize): usize {
  return load<u32>(node.offsets + (row << 2));
}
