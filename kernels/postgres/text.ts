// Columns of text to what PostgreSQL takes in. A column here is three addresses: its validity (0 if it has no
// nulls), its offsets and its bytes. Each function gives the length of what it wrote.

const BACKSLASH: u8 = 0x5c;
const QUOTE: u8 = 0x22;
const TAB: u8 = 0x09;
const LF: u8 = 0x0a;
const CR: u8 = 0x0d;

function offsetAt(offsets: usize, index: i32): usize {
  return load<i32>(offsets + ((index as usize) << 2)) as usize;
}

function isNull(validity: usize, index: i32): bool {
  return validity != 0 && ((load<u8>(validity + ((index as usize) >> 3)) as i32) & (1 << (index & 7))) == 0;
}

function escapeForCopy(start: usize, end: usize, out: usize): usize {
  let from = start;
  let to = out;
  while (from < end) {
    const bytes = v128.load(from);
    v128.store(to, bytes);
    const suspect = v128.or(i8x16.eq(bytes, i8x16.splat(BACKSLASH)), i8x16.le_u(bytes, i8x16.splat(CR)));
    const plain = min(ctz(i8x16.bitmask(suspect) | 0x10000) as usize, end - from);
    from += plain;
    to += plain;
    if (plain == 16 || from == end) continue;
    let byte = load<u8>(from++);
    if (byte == BACKSLASH || byte == TAB || byte == LF || byte == CR) store<u8>(to++, BACKSLASH);
    if (byte == TAB) byte = 0x74;
    else if (byte == LF) byte = 0x6e;
    else if (byte == CR) byte = 0x72;
    store<u8>(to++, byte);
  }
  return to;
}

/** Writes rows in COPY's text format. It needs twice the columns' bytes, and three more for each value. */
export function copyText(columns: usize, count: i32, rows: i32, out: usize): i32 {
  let to = out;
  const last = columns + (count as usize) * 12;
  for (let row = 0; row < rows; row++) {
    for (let column = columns; column < last; column += 12) {
      if (inline.always(isNull(load<u32>(column), row))) {
        store<u16>(to, 0x4e5c); // \N
        to += 2;
      } else {
        const offsets = load<u32>(column, 4) as usize;
        const bytes = load<u32>(column, 8) as usize;
        to = inline.always(escapeForCopy(bytes + offsetAt(offsets, row), bytes + offsetAt(offsets, row + 1), to));
      }
      store<u8>(to++, TAB);
    }
    store<u8>(to - 1, LF);
  }
  return (to - out) as i32;
}

function hexDigit(nibble: u8): u8 {
  return nibble + (nibble < 10 ? 0x30 : 0x57);
}

/** Writes each value as `\x` and hexadecimal digits. It needs twice the bytes, and two more for each value. */
export function hexText(column: usize, count: i32, outOffsets: usize, out: usize): i32 {
  const offsets = load<u32>(column, 4) as usize;
  const bytes = load<u32>(column, 8) as usize;
  let to = out;
  store<i32>(outOffsets, 0);
  for (let i = 0; i < count; i++) {
    if (!isNull(load<u32>(column), i)) {
      store<u16>(to, 0x785c); // \x
      to += 2;
      for (let from = bytes + offsetAt(offsets, i); from < bytes + offsetAt(offsets, i + 1); from++, to += 2) {
        store<u8>(to, hexDigit(load<u8>(from) >> 4));
        store<u8>(to, hexDigit(load<u8>(from) & 15), 1);
      }
    }
    store<i32>(outOffsets + ((i as usize) << 2), (to - out) as i32, 4);
  }
  return (to - out) as i32;
}

function writeElement(elements: usize, index: i32, quoted: bool, out: usize): usize {
  if (isNull(load<u32>(elements), index)) {
    store<u32>(out, 0x4c4c554e); // NULL
    return out + 4;
  }
  const offsets = load<u32>(elements, 4) as usize;
  const bytes = load<u32>(elements, 8) as usize;
  let to = out;
  if (quoted) store<u8>(to++, QUOTE);
  for (let from = bytes + offsetAt(offsets, index); from < bytes + offsetAt(offsets, index + 1); from++) {
    const byte = load<u8>(from);
    if (quoted && (byte == QUOTE || byte == BACKSLASH)) store<u8>(to++, BACKSLASH);
    store<u8>(to++, byte);
  }
  if (quoted) store<u8>(to++, QUOTE);
  return to;
}

/**
 * Writes `lists` (whose bytes are unused) of `elements` as `{"a",NULL}`; inner arrays are not `quoted`.
 * It needs twice the elements' bytes, five more for each element and two for each list.
 */
export function joinArrays(
  lists: usize,
  count: i32,
  elements: usize,
  quoted: bool,
  outOffsets: usize,
  out: usize,
): i32 {
  const offsets = load<u32>(lists, 4) as usize;
  let to = out;
  store<i32>(outOffsets, 0);
  for (let i = 0; i < count; i++) {
    if (!isNull(load<u32>(lists), i)) {
      store<u8>(to++, 0x7b);
      const first = offsetAt(offsets, i) as i32;
      for (let element = first; element < (offsetAt(offsets, i + 1) as i32); element++) {
        if (element > first) store<u8>(to++, 0x2c);
        to = writeElement(elements, element, quoted, to);
      }
      store<u8>(to++, 0x7d);
    }
    store<i32>(outOffsets + ((i as usize) << 2), (to - out) as i32, 4);
  }
  return (to - out) as i32;
}
