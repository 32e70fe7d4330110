// What ORC's encodings are made of: varints, zigzag, and values packed with their highest bit first.

/** The decoders' position in their input. They may read a little past its end, and check afterwards. */
let cursor: usize = 0;

export function inputPosition(): usize {
  return cursor;
}

export function moveTo(address: usize): void {
  cursor = address;
}

export function readByte(): i32 {
  return load<u8>(cursor++);
}

export function readVarint(): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 70; shift += 7) {
    const byte = readByte();
    value |= u64(byte & 127) << shift;
    if (byte < 128) break;
  }
  return value;
}

export function readBigEndian(size: i32): u64 {
  cursor += size;
  return bswap<u64>(load<u64>(cursor - size)) >> (64 - (size << 3));
}

export function writeVarint(out: usize, value: u64): usize {
  for (; value > 127; value >>= 7) store<u8>(out++, u8(value | 128));
  store<u8>(out, u8(value));
  return out + 1;
}

export function writeBigEndian(out: usize, value: u64, size: i32): usize {
  store<u64>(out, bswap<u64>(value << (64 - (size << 3))));
  return out + size;
}

export function zigzag(value: i64): u64 {
  return (value << 1) ^ (value >> 63);
}

export function unzigzag(value: u64): i64 {
  return (value >> 1) ^ -(value & 1);
}

export function i64At(array: usize, index: i32): i64 {
  return load<i64>(array + (usize(index) << 3));
}

export function setI64At(array: usize, index: i32, value: i64): void {
  store<i64>(array + (usize(index) << 3), value);
}

export function bitsOf(value: u64): i32 {
  return 64 - i32(clz(value));
}

/** A header names a width in five bits: 1 to 24, then 26, 28, 30, 32, 40, 48, 56 and 64. */
export function widthOfCode(code: i32): i32 {
  return code < 24 ? code + 1 : code < 28 ? 2 * code - 22 : 8 * (code - 23);
}

/** The code of the least such width that holds `bits`. */
export function codeOfWidth(bits: i32): i32 {
  return bits <= 24 ? max(0, bits - 1) : bits <= 32 ? (bits + 23) >> 1 : 23 + ((bits + 7) >> 3);
}

export function packedBytes(count: i32, width: i32): i32 {
  return (count * width + 7) >> 3;
}

/** Widths above 56 are whole bytes, so one load always holds a value. */
export function readPacked(count: i32, width: i32, out: usize): void {
  const start = cursor;
  for (let i = 0, bit = 0; i < count; i++, bit += width) {
    setI64At(out, i, (bswap<u64>(load<u64>(start + (bit >> 3))) << (bit & 7)) >> (64 - width));
  }
  cursor += packedBytes(count, width);
}

export function writePacked(out: usize, values: usize, count: i32, width: i32): usize {
  let pending: u64 = 0;
  let used = 0;
  for (let i = 0; i < count; i++) {
    pending |= (u64(i64At(values, i)) << (64 - width)) >> used;
    used += width;
    store<u64>(out, bswap<u64>(pending));
    out += used >> 3;
    pending = select<u64>(0, pending << (used & 56), used == 64);
    used &= 7;
  }
  return out + usize(used > 0);
}
