// Finds the values in PostgreSQL's messages. A message is a type byte, a length that counts itself, and a body.
// A row of binary COPY (CopyData) and a row of a query (DataRow) have the same body: a 16-bit count, then for each
// value a length (-1 for null) and its bytes. All is big-endian.
//
// A cell is the address of a value's bytes, or 0 for null. The length stays in the four bytes before them.

const COPY_DATA: u8 = 0x64;
const DATA_ROW: u8 = 0x44;
/** "PG": the start of the 19-byte header that shares the first row's message. No row has so many values. */
const COPY_SIGNATURE: i32 = 0x5047;
const COPY_HEADER_BYTES: usize = 19;
const COPY_TRAILER: i32 = -1;

export function int16At(address: usize): i32 {
  return ((load<i8>(address) as i32) << 8) | (load<u8>(address, 1) as i32);
}

export function int32At(address: usize): i32 {
  const word = load<u32>(address);
  return (rotl<u32>(word & 0xff00ff00, 8) | rotr<u32>(word & 0x00ff00ff, 8)) as i32;
}

export function cellAt(cells: usize, index: i32): usize {
  return load<u32>(cells + ((index as usize) << 2)) as usize;
}

export function lengthOf(cell: usize): i32 {
  return inline.always(int32At(cell - 4));
}

/** Stores the cells of `count` values, `stride` bytes apart. False unless the values end exactly at `end`. */
export function indexValues(start: usize, end: usize, count: i32, cells: usize, stride: usize): bool {
  let at = start;
  let cell = cells;
  for (let i = 0; i < count; i++) {
    if (at + 4 > end) return false;
    const length = inline.always(int32At(at));
    at += 4;
    store<u32>(cell, length < 0 ? 0 : (at as u32));
    at += max(length, 0) as usize;
    cell += stride;
  }
  return at == end;
}

let indexed: i32 = 0;

/** How many rows the cells held when `indexRows` last returned. */
export function rowsIndexed(): i32 {
  return indexed;
}

/**
 * Adds rows to `cells`, which has room for `capacity` of each column and already holds `rows`. Gives the address of
 * the first message that is cut short, is no row, or finds no room; or 0 if a message is not what it should be.
 */
export function indexRows(start: usize, end: usize, columns: i32, cells: usize, capacity: i32, rows: i32): usize {
  let at = start;
  let row = rows;
  while (row < capacity && at + 5 <= end) {
    const type = load<u8>(at);
    const length = inline.always(int32At(at + 1));
    if (length < 4) return 0;
    const next = at + 1 + (length as usize);
    if ((type != COPY_DATA && type != DATA_ROW) || next > end) break;
    let body = at + 5;
    if (int16At(body) == COPY_SIGNATURE) body += COPY_HEADER_BYTES;
    if (body + 2 > next) return 0;
    const count = int16At(body);
    if (count != COPY_TRAILER) {
      const first = cells + ((row as usize) << 2);
      if (count != columns) return 0;
      if (!inline.always(indexValues(body + 2, next, count, first, (capacity as usize) << 2))) return 0;
      row++;
    }
    at = next;
  }
  indexed = row;
  return at;
}

/** Writes the validity bitmap of `count` cells, and gives the number of nulls. */
export function cellValidity(cells: usize, count: i32, bitmap: usize): i32 {
  let present = 0;
  for (let i = 0; i < count; i += 8) {
    const at = cells + ((i as usize) << 2);
    const low = i32x4.bitmask(i32x4.ne(v128.load(at), i32x4.splat(0)));
    const high = i32x4.bitmask(i32x4.ne(v128.load(at, 16), i32x4.splat(0)));
    const bits = (low | (high << 4)) & ((1 << min(count - i, 8)) - 1);
    store<u8>(bitmap + ((i as usize) >> 3), bits as u8);
    present += popcnt(bits);
  }
  return count - present;
}
