// The literals section of a block: stored, a run, or Huffman-coded in one stream or four.
import { firstPosition, highBit, peek, top } from './bits';
import { buildTable, NEXT_STATE, readShares, SHARES, STATE_BITS, sharesLog, symbolCount } from './fse';

const MAX_LITERALS: usize = 128 << 10;
const CODE_BITS: i32 = 11;
const DECODED: usize = memory.data((MAX_LITERALS as i32) + 64, 16);
/** By the next 11 bits: the code's length in the low byte, and its symbol in the high one. */
const CODES: usize = memory.data(2 << CODE_BITS, 16);
const WEIGHTS: usize = memory.data(272, 16);
const WEIGHT_STATES: usize = memory.data(8 << 6, 16);

/** Where `readLiterals` left them. */
export let literalsStart: usize = 0;
export let literalsEnd: usize = 0;
let hasCodes = false;

export function forgetCodes(): void {
  hasCodes = false;
}

/** Two states take turns over one stream. Gives the number of weights, or 0. */
function readCodedWeights(at: usize, end: usize): i32 {
  const start = readShares(at, end, 6, CODE_BITS + 2);
  if (start == 0) return 0;
  buildTable(WEIGHT_STATES, SHARES, symbolCount, sharesLog);
  let position = firstPosition(start, end) - 2 * sharesLog;
  if (position < 0) return 0;
  let current = top(peek(start, position + 2 * sharesLog), sharesLog);
  let other = top(peek(start, position + sharesLog), sharesLog);
  for (let count = 0; count < 255; ) {
    const entry = WEIGHT_STATES + (current << 3);
    store<u8>(count++, load<u8>(entry), WEIGHTS);
    if (position < 0) return count;
    const bits = load<u8>(entry, STATE_BITS) as u32;
    current = other;
    other = load<u16>(entry, NEXT_STATE) + top(peek(start, position), bits);
    position -= bits;
  }
  return 0;
}

/** The last weight is left out: it is the one that brings the sum to a power of two. */
function buildCodes(count: i32): bool {
  let sum = 0;
  for (let symbol = 0; symbol < count; symbol++) sum += (1 << load<u8>(symbol, WEIGHTS)) >> 1;
  const longest = highBit(sum) + 1;
  const rest = (1 << longest) - sum;
  if (sum == 0 || longest > CODE_BITS || popcnt(rest) != 1) return false;
  store<u8>(count, highBit(rest) + 1, WEIGHTS);
  let entry = CODES;
  for (let length = longest; length > 0; length--) {
    for (let symbol = 0; symbol <= count; symbol++) {
      if ((load<u8>(symbol, WEIGHTS) as i32) != longest + 1 - length) continue;
      for (const end = entry + (2 << (CODE_BITS - length)); entry < end; entry += 2) {
        store<u16>(entry, (symbol << 8) | length);
      }
    }
  }
  return true;
}

/** Gives the address after the description of the codes, or 0. */
function readCodes(at: usize, end: usize): usize {
  const header = load<u8>(at++) as i32;
  const after = at + (header < 128 ? header : (header - 126) >> 1);
  if (after > end) return 0;
  const count = header < 128 ? readCodedWeights(at, after) : header - 127;
  for (let i = 0; header >= 128 && i < count; i++) {
    store<u8>(i, (load<u8>(at + (i >> 1)) >> (i & 1 ? 0 : 4)) & 15, WEIGHTS);
  }
  hasCodes = buildCodes(count);
  return hasCodes ? after : 0;
}

/** Decodes the symbol at the top of `word`, and gives the length of its code. */
function decodeOne(word: u64, out: usize): u32 {
  const entry = ((word >> (64 - CODE_BITS)) as usize) << 1;
  store<u8>(out, load<u8>(entry, CODES + 1));
  return load<u8>(entry, CODES);
}

function decodeFive(start: usize, position: i32, out: usize): i32 {
  const word = peek(start, position);
  let used = inline.always(decodeOne(word, out));
  used += inline.always(decodeOne(word << used, out + 1));
  used += inline.always(decodeOne(word << used, out + 2));
  used += inline.always(decodeOne(word << used, out + 3));
  return position - used - inline.always(decodeOne(word << used, out + 4));
}

/** Whether the stream ends exactly with its last symbol. */
function finishStream(start: usize, position: i32, out: usize, end: usize): bool {
  for (; out < end && position >= 0; out++) position -= decodeOne(peek(start, position), out);
  return position == 0;
}

/** The streams advance together, so that the processor overlaps their table lookups. */
function decodeFourStreams(at: usize, end: usize, size: usize): bool {
  const first = at + 6;
  const second = first + load<u16>(at);
  const third = second + load<u16>(at, 2);
  const fourth = third + load<u16>(at, 4);
  const part = (size + 3) >> 2;
  if (fourth >= end || part * 3 > size) return false;
  let a = firstPosition(first, second);
  let b = firstPosition(second, third);
  let c = firstPosition(third, fourth);
  let d = firstPosition(fourth, end);
  let out = DECODED;
  for (; out + part * 3 + 5 <= DECODED + size && (a | b | c | d) >= 0; out += 5) {
    a = inline.always(decodeFive(first, a, out));
    b = inline.always(decodeFive(second, b, out + part));
    c = inline.always(decodeFive(third, c, out + part * 2));
    d = inline.always(decodeFive(fourth, d, out + part * 3));
  }
  return (
    finishStream(first, a, out, DECODED + part) &&
    finishStream(second, b, out + part, DECODED + part * 2) &&
    finishStream(third, c, out + part * 2, DECODED + part * 3) &&
    finishStream(fourth, d, out + part * 3, DECODED + size)
  );
}

function readPlainLiterals(at: usize, end: usize, isRun: bool, format: u32): usize {
  const headerBytes: u32 = format & 1 ? 2 + (format >> 1) : 1;
  const size = ((load<u32>(at) & ((1 << (headerBytes << 3)) - 1)) >> (format & 1 ? 4 : 3)) as usize;
  at += headerBytes;
  const after = at + (isRun ? 1 : size);
  if (size > MAX_LITERALS || after > end) return 0;
  if (isRun) memory.fill(DECODED, load<u8>(at), size);
  literalsStart = isRun ? DECODED : at;
  literalsEnd = literalsStart + size;
  return after;
}

/** Gives the address after the section, or 0 if it is damaged. */
export function readLiterals(at: usize, end: usize): usize {
  const header = load<u64>(at);
  const type = (header as u32) & 3;
  const format = ((header as u32) >> 2) & 3;
  if (type < 2) return readPlainLiterals(at, end, type == 1, format);
  const sizeBits = 6 + 4 * max<u32>(format, 1);
  const mask = ((1 as usize) << sizeBits) - 1;
  const size = ((header >> 4) as usize) & mask;
  at += (4 + 2 * sizeBits) >> 3;
  const after = at + (((header >> (4 + sizeBits)) as usize) & mask);
  if (size > MAX_LITERALS || after > end) return 0;
  if (type == 2) at = readCodes(at, after);
  if (at == 0 || !hasCodes) return 0;
  literalsStart = DECODED;
  literalsEnd = DECODED + size;
  if (format == 0) return finishStream(at, firstPosition(at, after), DECODED, literalsEnd) ? after : 0;
  return decodeFourStreams(at, after, size) ? after : 0;
}
