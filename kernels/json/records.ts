// Finds the records of a block, lists them, and hands each to `survey` or `shred`.
//
// Those two take only strict JSON and cannot undo half a record. So a block is first read hastily, which gives up at
// the first text that is not strict; the host then starts over carefully, and each value is checked before it is used.
import { CLOSE_ARRAY, COMMA, OPEN_ARRAY, OPEN_OBJECT } from '../ascii';
import { RECORD_TOO_LONG, reserve, stop } from './arena';
import { countLines, frameEnd, terminatorEnd } from './frames';
import { get, WEIGHT } from './nodes';
import { fault, faultAt, NOT_AN_OBJECT, rewrite, rewritten, skipComments } from './rewrite';
import { addCells, cellCount, shredObject } from './shred';
import { surveyObject } from './survey';
import { skipSpace, valueEnd } from './tokens';

/** How much is checked first. Mirrored by `Care` in src/formats/json/kernel.ts. */
const HASTY = 0;
/** Strict values too go through `rewrite`, for its checks of length and of UTF-8. */
const THOROUGH = 2;

/** An entry is five i32s: the start and end of the record's text, its line, its fault or 0, and where the fault is. */
const ENTRY_BYTES = 20;
/** What the report of a bad record weighs, so that a block of them pauses as a sparse one does. */
const FAULT_CELLS: usize = 64;

let root: usize = 0;
let surveying = false;
let care = HASTY;
/** Whether a frame is one value of a document, which may span lines, rather than a line. */
let framesAreValues = false;
let maxFrameBytes: usize = 0;

let entries: usize = 0;
let capacity = 0;
let count = 0;
let faults = 0;
let line = 0;

export function configureRecords(values: bool, maxBytes: usize): void {
  framesAreValues = values;
  maxFrameBytes = maxBytes;
}

export function recordEntries(): usize {
  return entries;
}

export function recordCount(): i32 {
  return count;
}

export function faultCount(): i32 {
  return faults;
}

/** The line breaks passed so far. */
export function lineCount(): i32 {
  return line;
}

function list(start: usize, end: usize, kind: i32, position: usize): void {
  if (count == capacity) {
    capacity = capacity * 2 + 1024;
    const larger = reserve(<u64>capacity * ENTRY_BYTES);
    memory.copy(larger, entries, count * ENTRY_BYTES);
    entries = larger;
  }
  const entry = entries + count++ * ENTRY_BYTES;
  v128.store(entry, i32x4(<i32>start, <i32>end, line + 1, kind));
  store<u32>(entry, <u32>position, 16);
  faults += <i32>(kind != 0);
  if (!surveying) addCells(get(root, WEIGHT) + (kind == 0 ? 0 : FAULT_CELLS));
}

function readObject(at: usize): usize {
  return surveying ? surveyObject(root, at, 0) : shredObject(root, count, at, 0);
}

/** Reads each element of a strict array as a record. */
function readArray(at: usize): usize {
  at = skipSpace(at + 1);
  if (load<u8>(at) == CLOSE_ARRAY) return at + 1;
  while (true) {
    const isObject = load<u8>(at) == OPEN_OBJECT;
    const end = isObject ? readObject(at) : valueEnd(at, 0);
    if (end == 0) return 0;
    list(at, end, isObject ? 0 : NOT_AN_OBJECT, at);
    at = skipSpace(end);
    if (load<u8>(at) != COMMA) break;
    at = skipSpace(at + 1);
  }
  return load<u8>(at) == CLOSE_ARRAY ? at + 1 : 0;
}

/** Reads one value. One that is bad spoils the rest of its frame. */
function readValue(at: usize, end: usize): usize {
  const isArray = load<u8>(at) == OPEN_ARRAY && !framesAreValues;
  const holdsRecords = isArray || load<u8>(at) == OPEN_OBJECT;
  let text = at;
  let next: usize = 0;
  if (care != HASTY || !holdsRecords) {
    const isStrict = valueEnd(at, 0) != 0;
    if (!isStrict || care == THOROUGH) {
      next = rewrite(at, end);
      if (next == 0) {
        list(at, end, fault, faultAt);
        return end;
      }
      if (!isStrict) text = rewritten;
    }
  }
  if (!holdsRecords) {
    list(at, end, NOT_AN_OBJECT, at);
    return end;
  }
  const textEnd = isArray ? readArray(text) : readObject(text);
  if (textEnd == 0) return 0;
  if (text == at) next = textEnd;
  if (!isArray) list(at, next, 0, 0);
  return next;
}

/** Reads the values of a frame, which a comma may follow. A NUL is at `end`. */
function readFrame(start: usize, end: usize, isWhole: bool): bool {
  let at = load<u8>(start) == OPEN_OBJECT ? start : skipComments(start, end);
  if (framesAreValues) line += countLines(start, at);
  if (end - at > maxFrameBytes || !isWhole) stop(RECORD_TOO_LONG);
  const first = at;
  while (at < end) {
    at = readValue(at, end);
    if (at == end) break;
    if (at == 0) return false;
    at = skipComments(at, end);
    if (load<u8>(at) == COMMA) at = skipComments(at + 1, end);
  }
  if (framesAreValues) line += countLines(first, end);
  return true;
}

/**
 * Reads whole frames until the text ends or the columns have `enoughCells`. Gives the address after the last, or 0
 * when a hasty reading gave up.
 */
export function readRecords(
  at: usize,
  end: usize,
  final: bool,
  node: usize,
  survey: bool,
  howCarefully: i32,
  enoughCells: f64,
): usize {
  root = node;
  surveying = survey;
  care = howCarefully;
  capacity = 0;
  count = 0;
  faults = 0;
  line = 0;
  store<u8>(end, 0);
  while (at < end && cellCount() <= enoughCells) {
    const frame = inline.always(frameEnd(at, end));
    if (frame == end && !final && end - at <= maxFrameBytes) break;
    const next = frame == end ? end : terminatorEnd(frame);
    const kept = load<u8>(frame);
    store<u8>(frame, 0);
    if (!readFrame(at, frame, final || frame != end)) return 0;
    store<u8>(frame, kept);
    if (!framesAreValues && frame != end) line++;
    at = next;
  }
  return at;
}
