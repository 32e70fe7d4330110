// A compressed block is its literals, then sequences, each of which copies some literals and then a match.
import { copy16, copyLiteral, copyMatch, DAMAGED } from '../lz77';
import { firstPosition, peek, top } from './bits';
import { EXTRA_BITS, NEXT_STATE, STATE_BITS } from './fse';
import { forgetCodes, literalsEnd, literalsStart, readLiterals } from './literals';
import {
  forgetTables,
  LITERAL_LENGTHS,
  MATCH_LENGTHS,
  OFFSETS,
  readTable,
  TABLE_BYTES,
  TABLES,
  tableLog,
} from './sequence-tables';

const LITERAL_TABLE: usize = TABLES + LITERAL_LENGTHS * TABLE_BYTES;
const OFFSET_TABLE: usize = TABLES + OFFSETS * TABLE_BYTES;
const MATCH_TABLE: usize = TABLES + MATCH_LENGTHS * TABLE_BYTES;

/** The output is a ring from `ringStart`. Its last lap ended at `lapEnd`, which is `ringStart` before it wraps. */
let ringStart: usize = 0;
let lapEnd: usize = 0;
let windowBytes: usize = 0;
/** The three latest distances, which sequences can name again. */
let latest: usize = 0;
let second: usize = 0;
let third: usize = 0;

export function zstdBeginFrame(output: usize, window: usize): void {
  ringStart = output;
  lapEnd = output;
  windowBytes = window;
  latest = 1;
  second = 4;
  third = 8;
  forgetCodes();
  forgetTables();
}

/** Notes that the output so far ends at `end`, and that the next block goes to the start of the ring. */
export function zstdWrap(end: usize): void {
  lapEnd = end;
}

function copyFromLastLap(out: usize, distance: usize, length: usize): bool {
  const behind = distance - (out - ringStart);
  if (distance == 0 || distance > windowBytes || behind > lapEnd - ringStart) return false;
  memory.copy(out, lapEnd - behind, min(behind, length));
  if (length > behind) copyMatch(out + behind, distance, length - behind);
  return true;
}

/** Gives the end of the output, or 0. */
function runSequences(start: usize, end: usize, count: i32, out: usize, outEnd: usize): usize {
  let position = firstPosition(start, end);
  let word = peek(start, position);
  let literalEntry = LITERAL_TABLE + (top(word, tableLog(LITERAL_LENGTHS)) << 3);
  word <<= tableLog(LITERAL_LENGTHS);
  let offsetEntry = OFFSET_TABLE + (top(word, tableLog(OFFSETS)) << 3);
  let matchEntry = MATCH_TABLE + (top(word << tableLog(OFFSETS), tableLog(MATCH_LENGTHS)) << 3);
  position -= tableLog(LITERAL_LENGTHS) + tableLog(OFFSETS) + tableLog(MATCH_LENGTHS);
  let literals = literalsStart;
  let distance = latest;
  while (position >= 0) {
    const offsetBits = load<u8>(offsetEntry, EXTRA_BITS) as u32;
    const matchBits = load<u8>(matchEntry, EXTRA_BITS) as u32;
    const literalBits = load<u8>(literalEntry, EXTRA_BITS) as u32;
    word = peek(start, position);
    const offset = (load<u32>(offsetEntry) + top(word, offsetBits)) as usize;
    const matchLength = (load<u32>(matchEntry) + top(word << offsetBits, matchBits)) as usize;
    position -= offsetBits + matchBits;
    word = peek(start, position);
    const literalLength = (load<u32>(literalEntry) + top(word, literalBits)) as usize;
    position -= literalBits;

    const choice = offset - usize(literalLength != 0);
    if (choice != 0) {
      const previous = distance;
      if (offset > 3) distance = offset - 3;
      else distance = choice == 1 ? second : choice == 2 ? third : previous - 1;
      if (choice != 1) third = second;
      second = previous;
    }

    if (literalLength > literalsEnd - literals || literalLength + matchLength > outEnd - out) return 0;
    if (literalLength <= 16) copy16(out, literals);
    else copyLiteral(out, literals, literalLength);
    literals += literalLength;
    out += literalLength;
    if (distance - 1 >= out - ringStart) {
      if (!copyFromLastLap(out, distance, matchLength)) return 0;
    } else if (matchLength <= min<usize>(distance, 16)) {
      copy16(out, out - distance);
    } else {
      inline.always(copyMatch(out, distance, matchLength));
    }
    out += matchLength;

    if (--count == 0) {
      latest = distance;
      return position == 0 ? appendLiterals(literals, out, outEnd) : 0;
    }
    const literalStep = load<u8>(literalEntry, STATE_BITS) as u32;
    const matchStep = load<u8>(matchEntry, STATE_BITS) as u32;
    const offsetStep = load<u8>(offsetEntry, STATE_BITS) as u32;
    word <<= literalBits;
    literalEntry = LITERAL_TABLE + ((top(word, literalStep) + load<u16>(literalEntry, NEXT_STATE)) << 3);
    word <<= literalStep;
    matchEntry = MATCH_TABLE + ((top(word, matchStep) + load<u16>(matchEntry, NEXT_STATE)) << 3);
    offsetEntry = OFFSET_TABLE + ((top(word << matchStep, offsetStep) + load<u16>(offsetEntry, NEXT_STATE)) << 3);
    position -= literalStep + matchStep + offsetStep;
  }
  return 0;
}

function appendLiterals(from: usize, out: usize, outEnd: usize): usize {
  const size = literalsEnd - from;
  if (size > outEnd - out) return 0;
  memory.copy(out, from, size);
  return out + size;
}

/** Gives the end of the output, or 0. */
function readSequences(at: usize, end: usize, out: usize, outEnd: usize): usize {
  let count = load<u8>(at++) as i32;
  if (count == 255) {
    count = 0x7f00 + load<u16>(at);
    at += 2;
  } else if (count >= 128) {
    count = ((count - 128) << 8) + load<u8>(at++);
  }
  if (count == 0) return at == end ? appendLiterals(literalsStart, out, outEnd) : 0;
  const modes = load<u8>(at++) as i32;
  if (at > end || modes & 3) return 0;
  for (let kind = 0; kind < 3 && at != 0; kind++) at = readTable(kind, (modes >> (6 - 2 * kind)) & 3, at, end);
  return at == 0 ? 0 : runSequences(at, end, count, out, outEnd);
}

/** Gives the number of bytes produced, or DAMAGED. */
export function zstdBlock(input: usize, size: usize, output: usize, capacity: usize): i32 {
  const sequences = readLiterals(input, input + size);
  const end: usize = sequences == 0 ? 0 : readSequences(sequences, input + size, output, output + capacity);
  return end == 0 ? DAMAGED : ((end - output) as i32);
}
