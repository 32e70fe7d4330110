// The RLE and bit-packing hybrid, for levels (a byte each in memory) and dictionary indexes (4 bytes each).
// A run starts with a varint: `length << 1` and then one value, or `groups << 1 | 1` and then groups of 8 values,
// packed from the lowest bit up.

/** The most groups whose header is one byte. */
const MAX_GROUPS = 63;

function itemAt<Item>(items: usize, index: i32): u32 {
  return u32(load<Item>(items + usize(index) * sizeof<Item>()));
}

function writePacked<Item>(items: usize, from: i32, to: i32, bitWidth: i32, out: usize): usize {
  for (; from < to; from += MAX_GROUPS * 8) {
    const end = min(to, from + MAX_GROUPS * 8);
    const groups = (end - from + 7) >>> 3;
    store<u8>(out++, (groups << 1) | 1);
    const runEnd = out + usize(groups * bitWidth);
    let pending: u64 = 0;
    let bits = 0;
    for (let i = from; i < end; i += 2) {
      pending |= u64(itemAt<Item>(items, i)) << u64(bits);
      pending |= u64(select<u32>(itemAt<Item>(items, i + 1), 0, i + 1 < end)) << u64(bits + bitWidth);
      bits += bitWidth << 1;
      store<u64>(out, pending);
      out += usize(bits >>> 3);
      pending >>>= u64(bits & ~7);
      bits &= 7;
    }
    for (; out < runEnd; out++, pending = 0) store<u8>(out, u8(pending));
    out = runEnd;
  }
  return out;
}

/** Writes one repeated value, and gives the end of the output. */
export function encodeRun(value: u32, length: i32, bitWidth: i32, out: usize): usize {
  let header = u32(length) << 1;
  for (; header >= 0x80; header >>>= 7) store<u8>(out++, header | 0x80);
  store<u8>(out++, header);
  store<u32>(out, value);
  return out + usize((bitWidth + 7) >>> 3);
}

function encode<Item>(items: usize, count: i32, bitWidth: i32, out: usize): usize {
  // A run pays once its values would take more than its header, its value and the header that follows it.
  const shortestRun = (((bitWidth + 7) & ~7) + 24) / bitWidth + 1;
  let packedFrom = 0;
  let i = 0;
  while (i + shortestRun <= count) {
    const value = itemAt<Item>(items, i);
    let end = i + 1;
    const differences = (value ^ itemAt<Item>(items, i + 1)) | (value ^ itemAt<Item>(items, i + shortestRun - 1));
    if ((differences | (value ^ itemAt<Item>(items, i + (shortestRun >>> 1)))) == 0) {
      while (end < count && itemAt<Item>(items, end) == value) end++;
    }
    if (end - i < shortestRun) {
      i += 8;
      continue;
    }
    out = encodeRun(value, end - i, bitWidth, writePacked<Item>(items, packedFrom, i, bitWidth, out));
    i = end;
    packedFrom = end;
  }
  return writePacked<Item>(items, packedFrom, count, bitWidth, out);
}

export function encodeLevels(levels: usize, count: i32, bitWidth: i32, out: usize): usize {
  return encode<u8>(levels, count, bitWidth, out);
}

/** `bitWidth` is from 1 to 28. */
export function encodeIndexes(indexes: usize, count: i32, bitWidth: i32, out: usize): usize {
  return encode<u32>(indexes, count, bitWidth, out);
}

// A decoder's state is five 32-bit words.
const NEXT = 0;
const END = 4;
const LEFT_IN_RUN = 8;
/** The repeated value, or the address of the next packed value. */
const RUN = 12;
/** The bit of that address at which the value starts, or -1 in a repeated run. */
const BIT = 16;

export function startHybrid(state: usize, from: usize, to: usize): void {
  store<u32>(state, u32(from), NEXT);
  store<u32>(state, u32(to), END);
  store<i32>(state, 0, LEFT_IN_RUN);
}

/** PLAIN booleans are one packed run with no header. */
export function startBits(state: usize, from: usize, count: i32): void {
  startHybrid(state, from, from);
  store<i32>(state, count, LEFT_IN_RUN);
  store<u32>(state, u32(from), RUN);
  store<i32>(state, 0, BIT);
}

function startRun(state: usize, bitWidth: i32): bool {
  let at = usize(load<u32>(state, NEXT));
  const end = usize(load<u32>(state, END));
  let header: u64 = 0;
  for (let shift: u64 = 0; ; shift += 7) {
    if (at >= end || shift > 28) return false;
    const byte = load<u8>(at++);
    header |= u64(byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  let length = header >>> 1;
  if (header & 1) {
    // Some writers leave out the padding of the last group.
    const size = min<u64>(length * u64(bitWidth), u64(end - at));
    length = bitWidth == 0 ? length << 3 : (size << 3) / u64(bitWidth);
    store<u32>(state, u32(at), RUN);
    store<i32>(state, 0, BIT);
    at += usize(size);
  } else {
    const size = usize((bitWidth + 7) >>> 3);
    if (size > end - at) return false;
    store<u32>(state, u32(load<u64>(at) & ((u64(1) << (u64(size) << 3)) - 1)), RUN);
    store<i32>(state, -1, BIT);
    at += size;
  }
  store<u32>(state, u32(at), NEXT);
  store<i32>(state, i32(min<u64>(length, u64(i32.MAX_VALUE))), LEFT_IN_RUN);
  return true;
}

function decode<Item>(state: usize, bitWidth: i32, limit: u32, count: i32, out: usize): bool {
  const mask = (u64(1) << u64(bitWidth)) - 1;
  while (count > 0) {
    if (load<i32>(state, LEFT_IN_RUN) == 0 && !startRun(state, bitWidth)) return false;
    const left = load<i32>(state, LEFT_IN_RUN);
    const taken = min(left, count);
    const end = out + usize(taken) * sizeof<Item>();
    const run = load<u32>(state, RUN);
    let bit = load<i32>(state, BIT);
    if (bit < 0) {
      if (run >= limit && taken > 0) return false;
      if (sizeof<Item>() == 1 && taken > 64) memory.fill(out, u8(run), usize(taken));
      else {
        const repeated = sizeof<Item>() == 1 ? i8x16.splat(i8(run)) : i32x4.splat(run);
        for (let at = out; at < end; at += 16) v128.store(at, repeated);
      }
    } else {
      let greatest: u32 = 0;
      for (let at = out; at < end; at += sizeof<Item>()) {
        const value = u32((load<u64>(usize(run) + usize(bit >>> 3)) >>> u64(bit & 7)) & mask);
        store<Item>(at, value);
        greatest = max(greatest, value);
        bit += bitWidth;
      }
      if (greatest >= limit && taken > 0) return false;
      store<u32>(state, run + u32(bit >>> 3), RUN);
      store<i32>(state, bit & 7, BIT);
    }
    store<i32>(state, left - taken, LEFT_IN_RUN);
    count -= taken;
    out = end;
  }
  return true;
}

/** Decodes the next `count` levels. False when the input ends first or a level is not below `limit`. */
export function decodeLevels(state: usize, bitWidth: i32, limit: u32, count: i32, out: usize): bool {
  return decode<u8>(state, bitWidth, limit, count, out);
}

export function decodeIndexes(state: usize, bitWidth: i32, limit: u32, count: i32, out: usize): bool {
  return decode<u32>(state, bitWidth, limit, count, out);
}
