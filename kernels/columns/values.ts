// Dense values: `count` values at `data`, each `width` bytes, or, when `offsets` is not 0, between two 32-bit offsets.
// Every buffer has at least 16 bytes of slack, so loads and stores may run past the last value.

export function i32At(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function setI32At(array: usize, index: i32, value: i32): void {
  store<i32>(array + (usize(index) << 2), value);
}

export function bitAt(bitmap: usize, index: i32): i32 {
  return (i32(load<u8>(bitmap + usize(index >>> 3))) >>> (index & 7)) & 1;
}

export function startOf(offsets: usize, width: i32, index: i32): i32 {
  return offsets ? i32At(offsets, index) : index * width;
}

/** Copies between buffers that do not overlap, and may write up to 16 bytes too many. */
export function copyPadded(target: usize, source: usize, size: i32): void {
  v128.store(target, v128.load(source));
  for (let at: usize = 16; at < usize(size); at += 16) v128.store(target + at, v128.load(source + at));
}

/** The first `size` bytes at `address` as a little-endian word, or the first 8 when there are more. */
export function leadingWord(address: usize, size: i32): u64 {
  return load<u64>(address) & select<u64>(u64(-1), (u64(1) << (u64(size) << 3)) - 1, size >= 8);
}

/** Compares as unsigned bytes: negative, zero or positive. */
export function compareBytes(a: usize, aSize: i32, b: usize, bSize: i32): i32 {
  const shared = min(aSize, bSize);
  for (let at = 0; at < shared; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + usize(at)), v128.load(b + usize(at))));
    if (differing == 0) continue;
    const first = at + ctz(differing);
    if (first < shared) return i32(load<u8>(a + usize(first))) - i32(load<u8>(b + usize(first)));
  }
  return aSize - bSize;
}

export function shiftOffsets(offsets: usize, count: i32, by: i32): void {
  for (let i = 0; i < count; i++) setI32At(offsets, i, i32At(offsets, i) + by);
}

/** Turns each bit into a byte, 0 or 1. */
export function bitsToBytes(bitmap: usize, count: i32, target: usize): void {
  for (let i = 0; i < count; i += 8) {
    const isolated = (u64(load<u8>(bitmap + usize(i >>> 3))) * 0x0101010101010101) & 0x8040201008040201;
    store<u64>(target + usize(i), ((isolated + 0x7f7f7f7f7f7f7f7f) >>> 7) & 0x0101010101010101);
  }
}

/** Sets a bit for each byte that is at least `least`, clears the rest of the last byte, and gives how many are set. */
export function bytesToBits(bytes: usize, count: i32, least: i32, bitmap: usize): i32 {
  const threshold = i8x16.splat(i8(least));
  let set = 0;
  for (let i = 0; i < count; i += 16) {
    let bits = i8x16.bitmask(i8x16.ge_u(v128.load(bytes + usize(i)), threshold));
    if (count - i < 16) bits &= (1 << (count - i)) - 1;
    store<u16>(bitmap + usize(i >>> 3), u16(bits));
    set += popcnt(bits);
  }
  return set;
}

/** Whether no value starts inside a UTF-8 character. If so, and the whole is valid UTF-8, so is each value. */
export function startOnCharacters(data: usize, offsets: usize, count: i32): bool {
  const end = i32At(offsets, count);
  for (let i = 0; i < count; i++) {
    const start = i32At(offsets, i);
    if ((load<u8>(data + usize(start)) & 0xc0) == 0x80 && start < end) return false;
  }
  return true;
}
