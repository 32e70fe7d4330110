// A row's key is bytes that compare as the row does: ascending, nulls first. No key is the start of another.
// Each value is NULL_MARK, or VALUE_MARK and then: a number big-endian with its sign flipped; bytes with 0 and 1
// escaped, then END; a list's items, then END; or a struct's members.
import {
  BOOLEAN,
  BYTES,
  bitAt,
  childAt,
  childCount,
  FIXED_BYTES,
  FLOAT,
  floatBits,
  isNull,
  kindOf,
  LIST,
  offsetAt,
  STRUCT,
  UNSIGNED,
  valuesOf,
  widthOf,
} from './column';

const END: u8 = 0;
const NULL_MARK: u8 = 1;
const VALUE_MARK: u8 = 2;
const SIGN: u64 = 0x8000000000000000;

/** Writes the key of each row of the struct `columns` from `out` on, and `rows + 1` addresses to `bounds`. */
export function encodeKeys(columns: usize, rows: usize, bounds: usize, out: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    store<usize>(bounds + (row << 2), out);
    out = encodeMembers(columns, row, out);
  }
  store<usize>(bounds + (rows << 2), out);
}

function encodeMembers(column: usize, row: usize, out: usize): usize {
  for (let i: usize = 0; i < childCount(column); i++) out = encodeValue(childAt(column, i), row, out);
  return out;
}

function encodeValue(column: usize, row: usize, out: usize): usize {
  const absent = isNull(column, row);
  store<u8>(out++, absent ? NULL_MARK : VALUE_MARK);
  if (absent) return out;
  const values = valuesOf(column);
  const width = widthOf(column);
  const value = values + row * width;
  switch (kindOf(column)) {
    case BOOLEAN:
      store<u8>(out, bitAt(values, row));
      return out + 1;
    case BYTES:
      return encodeBytes(values + offsetAt(column, row), values + offsetAt(column, row + 1), out);
    case FIXED_BYTES:
      memory.copy(out, value, width);
      return out + width;
    case STRUCT:
      return encodeMembers(column, row, out);
    case LIST:
      for (let item = offsetAt(column, row); item < offsetAt(column, row + 1); item++) {
        out = encodeMembers(column, item, out);
      }
      store<u8>(out, END);
      return out + 1;
    case FLOAT: {
      const bits = floatBits(value, width);
      store<u64>(out, bswap<u64>(bits & SIGN ? ~bits : bits | SIGN));
      return out + width;
    }
  }
  if (width == 16) {
    store<u64>(out, bswap<u64>(load<u64>(value, 8) ^ SIGN));
    store<u64>(out, bswap<u64>(load<u64>(value)), 8);
  } else {
    const bits = load<u64>(value) << (64 - ((<u64>width) << 3));
    store<u64>(out, bswap<u64>(kindOf(column) == UNSIGNED ? bits : bits ^ SIGN));
  }
  return out + width;
}

function encodeBytes(from: usize, end: usize, out: usize): usize {
  while (from < end) {
    const block = v128.load(from);
    v128.store(out, block);
    const plain = <usize>ctz(i8x16.bitmask(i8x16.lt_u(block, i8x16.splat(2))) | 0x10000);
    const step = min(plain, end - from);
    from += step;
    out += step;
    if (plain < 16 && from < end) {
      store<u8>(out++, 1);
      store<u8>(out++, load<u8>(from++) + 1);
    }
  }
  store<u8>(out, END);
  return out + 1;
}

/** How many of the first `limit` bytes at two addresses are the same. */
export function commonLength(a: usize, b: usize, limit: usize): usize {
  for (let at: usize = 0; at < limit; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
    if (differing != 0) return min(at + <usize>ctz(differing), limit);
  }
  return limit;
}
