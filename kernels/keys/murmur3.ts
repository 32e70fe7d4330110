// Spark's hash(): Murmur3 x86 32-bit, where each value's hash seeds the next. Types that Spark lacks are hashed as the
// types it reads them as.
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
  MICROSECOND_TIME,
  offsetAt,
  SHORT_DECIMAL,
  STRUCT,
  UNSIGNED,
  valuesOf,
  widthOf,
} from './column';

const SEED: u32 = 42;
const bigEndian = memory.data(16);

/** Writes the hash of each row of the struct `columns` to `hashes`. */
export function hashRows(columns: usize, rows: usize, hashes: usize): void {
  for (let row: usize = 0; row < rows; row++) store<u32>(hashes + (row << 2), hashMembers(columns, row, SEED));
}

function hashMembers(column: usize, row: usize, hash: u32): u32 {
  for (let i: usize = 0; i < childCount(column); i++) hash = hashValue(childAt(column, i), row, hash);
  return hash;
}

function hashValue(column: usize, row: usize, hash: u32): u32 {
  if (isNull(column, row)) return hash;
  const values = valuesOf(column);
  const width = widthOf(column);
  const value = values + row * width;
  switch (kindOf(column)) {
    case BOOLEAN:
      return hashInt(bitAt(values, row), hash);
    case BYTES:
      return hashBytes(values + offsetAt(column, row), offsetAt(column, row + 1) - offsetAt(column, row), hash);
    case FIXED_BYTES:
      return hashBytes(value, width, hash);
    case STRUCT:
      return hashMembers(column, row, hash);
    case LIST:
      for (let item = offsetAt(column, row); item < offsetAt(column, row + 1); item++) {
        hash = hashMembers(column, item, hash);
      }
      return hash;
    case FLOAT: {
      const bits = floatBits(value, width);
      return width == 8 ? hashLong(bits, hash) : hashInt(<u32>(bits >> 32), hash);
    }
    case SHORT_DECIMAL:
      return hashLong(load<u64>(value), hash);
    case MICROSECOND_TIME:
      return hashLong(load<u64>(value) * 1000, hash);
    case UNSIGNED:
      if (width == 8) return hashBigInteger(load<u64>(value), 0, hash);
      if (width == 4) return hashLong(<u64>load<u32>(value), hash);
      return hashInt(width == 2 ? <u32>load<u16>(value) : <u32>load<u8>(value), hash);
  }
  if (width == 16) return hashBigInteger(load<u64>(value), load<u64>(value, 8), hash);
  if (width == 8) return hashLong(load<u64>(value), hash);
  const unused = 32 - ((<i32>width) << 3);
  return hashInt((load<i32>(value) << unused) >> unused, hash);
}

function mix(hash: u32, word: u32): u32 {
  return rotl<u32>(hash ^ (rotl<u32>(word * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
}

function finish(hash: u32, length: usize): u32 {
  hash ^= <u32>length;
  hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return hash ^ (hash >> 16);
}

function hashInt(value: u32, seed: u32): u32 {
  return finish(mix(seed, value), 4);
}

function hashLong(value: u64, seed: u32): u32 {
  return finish(mix(mix(seed, <u32>value), <u32>(value >> 32)), 8);
}

/** Unlike standard Murmur3, each byte after the last whole word gets a round of its own, with its sign. */
function hashBytes(start: usize, length: usize, hash: u32): u32 {
  let at: usize = 0;
  for (; at + 4 <= length; at += 4) hash = mix(hash, load<u32>(start + at));
  for (; at < length; at++) hash = mix(hash, <i32>load<i8>(start + at));
  return finish(hash, length);
}

/** Hashes the fewest big-endian two's-complement bytes that hold a 128-bit integer. */
function hashBigInteger(low: u64, high: u64, seed: u32): u32 {
  store<u64>(bigEndian, bswap<u64>(high));
  store<u64>(bigEndian, bswap<u64>(low), 8);
  let skipped: usize = 0;
  while (skipped < 15 && load<i8>(bigEndian + skipped) == load<i8>(bigEndian + skipped, 1) >> 7) skipped++;
  return hashBytes(bigEndian + skipped, 16 - skipped, seed);
}
