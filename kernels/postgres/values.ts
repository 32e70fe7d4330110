// Cells to Arrow buffers. A function that can meet a value that does not fit gives whether all did.
import { cellAt, int16At, int32At, lengthOf } from './cells';

/** PostgreSQL counts from 2000-01-01. */
const EPOCH_DAYS: i32 = 10957;
const EPOCH_MICROS: i64 = 946684800000000;

function int64At(address: usize): i64 {
  const bytes = v128.load64_zero(address);
  return i64x2.extract_lane(i8x16.shuffle(bytes, bytes, 7, 6, 5, 4, 3, 2, 1, 0, 8, 9, 10, 11, 12, 13, 14, 15), 0);
}

/** Numbers of 2, 4 or 8 bytes, whose order is turned, or the 16 bytes of a UUID, whose order is kept. */
export function readFixed(cells: usize, count: i32, width: i32, out: usize): bool {
  let wrong = 0;
  for (let i = 0; i < count; i++) {
    const cell = cellAt(cells, i);
    const to = out + ((i * width) as usize);
    if (cell == 0) {
      v128.store(to, i32x4.splat(0));
      continue;
    }
    wrong |= lengthOf(cell) ^ width;
    if (width == 8) store<i64>(to, inline.always(int64At(cell)));
    else if (width == 4) store<i32>(to, inline.always(int32At(cell)));
    else if (width == 2) store<i16>(to, int16At(cell) as i16);
    else v128.store(to, v128.load(cell));
  }
  return wrong == 0;
}

/** Infinity and -infinity become the largest integer and its negative. */
export function readDates(cells: usize, count: i32, out: usize): bool {
  if (!readFixed(cells, count, 4, out)) return false;
  for (let at = out; at < out + ((count as usize) << 2); at += 4) {
    const days = load<i32>(at);
    if (days != i32.MAX_VALUE) store<i32>(at, days == i32.MIN_VALUE ? -i32.MAX_VALUE : days + EPOCH_DAYS);
  }
  return true;
}

/** As `readDates`. The last 30 years of PostgreSQL's range do not fit. */
export function readTimestamps(cells: usize, count: i32, out: usize): bool {
  if (!readFixed(cells, count, 8, out)) return false;
  for (let at = out; at < out + ((count as usize) << 3); at += 8) {
    const micros = load<i64>(at);
    if (micros == i64.MAX_VALUE) continue;
    if (micros >= i64.MAX_VALUE - EPOCH_MICROS) return false;
    store<i64>(at, micros == i64.MIN_VALUE ? -i64.MAX_VALUE : micros + EPOCH_MICROS);
  }
  return true;
}

export function readBooleans(cells: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i += 8) {
    let bits = 0;
    for (let bit = min(count - i, 8) - 1; bit >= 0; bit--) {
      const cell = cellAt(cells, i + bit);
      bits = (bits << 1) | (cell == 0 ? 0 : (load<u8>(cell) as i32) & 1);
    }
    store<u8>(out + ((i as usize) >> 3), bits as u8);
  }
}

/** Writes the offsets of strings or binaries, and gives the last. */
export function totalBytes(cells: usize, count: i32, offsets: usize): i32 {
  let total = 0;
  store<i32>(offsets, 0);
  for (let i = 0; i < count; i++) {
    const cell = cellAt(cells, i);
    if (cell != 0) total += lengthOf(cell);
    store<i32>(offsets + ((i as usize) << 2), total, 4);
  }
  return total;
}

export function readBytes(cells: usize, count: i32, offsets: usize, out: usize): void {
  let to = out;
  for (let i = 0; i < count; i++) {
    const end = out + (load<i32>(offsets + ((i as usize) << 2), 4) as usize);
    for (let from = cellAt(cells, i); to < end; from += 16, to += 16) v128.store(to, v128.load(from));
    to = end;
  }
}

const POWERS_OF_TEN = memory.data<u32>([1, 10, 100, 1000, 10000]);
const NEGATIVE: i32 = 0x4000;

function tenTo(exponent: i32): u32 {
  return load<u32>(POWERS_OF_TEN + ((exponent as usize) << 2));
}

/** Multiplies the 128 bits at `number` by `factor`, and adds `addend`. */
function multiplyAdd(number: usize, factor: u64, addend: u64): void {
  const low = load<u64>(number);
  const bottom = (low & 0xffffffff) * factor + addend;
  const middle = (low >> 32) * factor + (bottom >> 32);
  store<u64>(number, (middle << 32) | (bottom & 0xffffffff));
  store<u64>(number, load<u64>(number, 8) * factor + (middle >> 32), 8);
}

// A NUMERIC is four 16-bit words (the count of digits, the first digit's power of 10,000, the sign, the display
// scale) and its digits in base 10,000. NaN and the infinities have signs of their own.
function readDecimal(cell: usize, precision: i32, scale: i32, out: usize): bool {
  const digits = int16At(cell);
  const sign = int16At(cell + 4);
  if (lengthOf(cell) != 8 + 2 * digits || digits < 0 || (sign & ~NEGATIVE) != 0) return false;
  if (digits == 0) return true;
  // The power of ten that the current digit stands for in the unscaled value.
  let power = 4 * int16At(cell + 2) + scale;
  const room = precision - power;
  if (room < 4 && (room <= 0 || (int16At(cell + 8) as u32) >= tenTo(room))) return false;
  for (let i = 0; i < digits; i++, power -= 4) {
    const digit = int16At(cell + 8 + ((i as usize) << 1)) as u32;
    if (power >= 0) {
      inline.always(multiplyAdd(out, 10000, digit));
    } else {
      const dropped = min(-power, 4);
      const kept = digit / tenTo(dropped);
      if (kept * tenTo(dropped) != digit) return false;
      inline.always(multiplyAdd(out, tenTo(4 - dropped), kept));
    }
  }
  for (let zeros = power + 4; zeros > 0; zeros -= 4) multiplyAdd(out, tenTo(min(zeros, 4)), 0);
  if (sign == NEGATIVE) {
    const low = load<u64>(out);
    store<u64>(out, 0 - low);
    store<u64>(out, ~load<u64>(out, 8) + (low == 0 ? 1 : 0), 8);
  }
  return true;
}

export function readDecimals(cells: usize, count: i32, precision: i32, scale: i32, out: usize): bool {
  memory.fill(out, 0, (count as usize) << 4);
  for (let i = 0; i < count; i++) {
    const cell = cellAt(cells, i);
    if (cell != 0 && !readDecimal(cell, precision, scale, out + ((i as usize) << 4))) return false;
  }
  return true;
}
