// DELTA_BINARY_PACKED: the values in a block, the miniblocks in a block, the count and the first value, as varints.
// Each block is its least delta, a bit width for each miniblock, and the miniblocks: deltas less the least, packed.
import { copyPadded, i32At, setI32At } from '../columns/values';

// A decoder's state is 64 bytes, with these fields.
const LAST_VALUE = 0;
const LEAST_DELTA = 8;
/** Where the next miniblock starts, as a count of bits from address 0. */
const NEXT_BIT = 16;
const VALUE_BIT = 24;
const END = 32;
const MINIBLOCKS = 36;
const MINIBLOCK_LENGTH = 40;
const WIDTHS = 44;
const MINIBLOCKS_LEFT = 48;
const LEFT_IN_MINIBLOCK = 52;
const BIT_WIDTH = 56;
const VALUES_LEFT = 60;
const STATE_BYTES = 64;

const SCAN_LENGTH = 256;
const SCAN_STATE = memory.data(STATE_BYTES, 8);
const SCAN_VALUES = memory.data(4 * SCAN_LENGTH, 4);

function next(state: usize): u64 {
  return load<u64>(state, NEXT_BIT) >>> 3;
}

function end(state: usize): u64 {
  return u64(load<u32>(state, END));
}

/** A varint that is cut short leaves the decoder past its end. */
function varint(state: usize): u64 {
  let at = next(state);
  let value: u64 = 0;
  for (let shift: u64 = 0; at++ < end(state) && shift < 64; shift += 7) {
    const byte = load<u8>(usize(at - 1));
    value |= u64(byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  store<u64>(state, at << 3, NEXT_BIT);
  return value;
}

function signedVarint(state: usize): u64 {
  const value = varint(state);
  return (value >>> 1) ^ (0 - (value & 1));
}

/** False when the header is bad, or counts more than `limit` values. */
export function startDeltas(state: usize, from: usize, to: usize, limit: i32): bool {
  memory.fill(state, 0, STATE_BYTES);
  store<u64>(state, u64(from) << 3, NEXT_BIT);
  store<u32>(state, u32(to), END);
  const blockLength = varint(state);
  const miniblocks = varint(state);
  const count = varint(state);
  store<u64>(state, signedVarint(state), LAST_VALUE);
  if (next(state) > end(state) || count > u64(limit) || blockLength > u64(i32.MAX_VALUE)) return false;
  if (miniblocks == 0 || miniblocks > blockLength || blockLength % (miniblocks << 3) != 0) return false;
  store<i32>(state, i32(miniblocks), MINIBLOCKS);
  store<i32>(state, i32(blockLength / miniblocks), MINIBLOCK_LENGTH);
  store<i32>(state, i32(count), VALUES_LEFT);
  // The first value is read as a miniblock of one delta of zero.
  store<i32>(state, 1, LEFT_IN_MINIBLOCK);
  store<u64>(state, u64(from) << 3, VALUE_BIT);
  return true;
}

function startMiniblock(state: usize): bool {
  if (load<i32>(state, MINIBLOCKS_LEFT) == 0) {
    const miniblocks = load<i32>(state, MINIBLOCKS);
    store<u64>(state, signedVarint(state), LEAST_DELTA);
    const widths = next(state);
    if (widths + u64(miniblocks) > end(state)) return false;
    store<u32>(state, u32(widths), WIDTHS);
    store<i32>(state, miniblocks, MINIBLOCKS_LEFT);
    store<u64>(state, (widths + u64(miniblocks)) << 3, NEXT_BIT);
  }
  const widths = load<u32>(state, WIDTHS);
  const bitWidth = load<u8>(usize(widths));
  const length = load<i32>(state, MINIBLOCK_LENGTH);
  const start = load<u64>(state, NEXT_BIT);
  store<u32>(state, widths + 1, WIDTHS);
  store<i32>(state, load<i32>(state, MINIBLOCKS_LEFT) - 1, MINIBLOCKS_LEFT);
  store<i32>(state, bitWidth, BIT_WIDTH);
  store<i32>(state, length, LEFT_IN_MINIBLOCK);
  store<u64>(state, start, VALUE_BIT);
  store<u64>(state, start + u64(length) * u64(bitWidth), NEXT_BIT);
  return bitWidth <= 64;
}

function decode<Integer>(state: usize, count: i32, out: usize): bool {
  if (count > load<i32>(state, VALUES_LEFT)) return false;
  store<i32>(state, load<i32>(state, VALUES_LEFT) - count, VALUES_LEFT);
  let value = load<u64>(state, LAST_VALUE);
  while (count > 0) {
    if (load<i32>(state, LEFT_IN_MINIBLOCK) == 0 && !startMiniblock(state)) return false;
    const taken = min(count, load<i32>(state, LEFT_IN_MINIBLOCK));
    const bitWidth = u64(load<i32>(state, BIT_WIDTH));
    const mask = bitWidth == 64 ? u64.MAX_VALUE : (u64(1) << bitWidth) - 1;
    const least = load<u64>(state, LEAST_DELTA);
    let bit = load<u64>(state, VALUE_BIT);
    if (bit + u64(taken) * bitWidth > end(state) << 3) return false;
    for (let i = 0; i < taken; i++, bit += bitWidth, out += sizeof<Integer>()) {
      const at = usize(bit >>> 3);
      const packed = (load<u64>(at) >>> (bit & 7)) | ((u64(load<u8>(at, 8)) << 1) << (63 - (bit & 7)));
      value += least + (packed & mask);
      store<Integer>(out, value);
    }
    store<u64>(state, bit, VALUE_BIT);
    store<i32>(state, load<i32>(state, LEFT_IN_MINIBLOCK) - taken, LEFT_IN_MINIBLOCK);
    count -= taken;
  }
  store<u64>(state, value, LAST_VALUE);
  return true;
}

/** Decodes the next `count` integers of 4 or 8 bytes. False when the input ends first. */
export function decodeDeltas(state: usize, width: i32, count: i32, out: usize): bool {
  return width == 4 ? decode<u32>(state, count, out) : decode<u64>(state, count, out);
}

/**
 * Looks through the lengths that a decoder has yet to give, and stores the greatest at `result`. Gives the address
 * after them, or 0 when they are cut short or one is negative.
 */
export function scanLengths(state: usize, result: usize): usize {
  memory.copy(SCAN_STATE, state, STATE_BYTES);
  let greatest: u32 = 0;
  for (let left = load<i32>(state, VALUES_LEFT); left > 0; left -= SCAN_LENGTH) {
    const count = min(left, SCAN_LENGTH);
    if (!decode<u32>(SCAN_STATE, count, SCAN_VALUES)) return 0;
    for (let i = 0; i < count; i++) greatest = max(greatest, u32(i32At(SCAN_VALUES, i)));
  }
  store<u32>(result, greatest);
  return i32(greatest) < 0 ? 0 : usize(min(next(SCAN_STATE), end(state)));
}

// DELTA_BYTE_ARRAY: how many bytes each value shares with the one before, the lengths of the rest, then that rest.
// DELTA_LENGTH_BYTE_ARRAY is the same with nothing shared, for which `prefixes` is 0.

/**
 * Continues `offsets`, whose first is set, and gives the sum of the lengths. Gives -1 when a value shares more than
 * the one before it has, has not the `width` that is asked for, or when the suffixes take more than `available`.
 */
export function measureSuffixed(
  prefixes: usize,
  suffixes: usize,
  count: i32,
  previousLength: i32,
  width: i32,
  available: i32,
  offsets: usize,
): f64 {
  const base = i32At(offsets, 0);
  let length = i64(previousLength);
  let total: i64 = 0;
  for (let i = 0; i < count; i++) {
    const prefix = prefixes ? i32At(prefixes, i) : 0;
    available -= i32At(suffixes, i);
    if (i64(prefix) > length || available < 0) return -1;
    length = i64(prefix) + i32At(suffixes, i);
    if (width > 0 && length != width) return -1;
    total += length;
    setI32At(offsets, i + 1, base + i32(total));
  }
  return f64(total);
}

/** Builds values that have been measured, and gives the address after their suffixes. */
export function joinSuffixed(
  prefixes: usize,
  source: usize,
  count: i32,
  previous: usize,
  offsets: usize,
  data: usize,
): usize {
  for (let i = 0; i < count; i++) {
    const value = data + usize(i32At(offsets, i));
    const prefix = prefixes ? usize(i32At(prefixes, i)) : 0;
    const suffix = data + usize(i32At(offsets, i + 1)) - value - prefix;
    if (prefix > 0) memory.copy(value, previous, prefix);
    copyPadded(value + prefix, source, i32(suffix));
    source += suffix;
    previous = value;
  }
  return source;
}
