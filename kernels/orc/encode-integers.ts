// Version 2 of integer run-length encoding. Repeats are cut out where that pays, and what lies between them takes
// the shortest of the delta, patched-base and direct forms.
import { i32At, setI32At } from '../columns/values';
import {
  bitsOf,
  codeOfWidth,
  i64At,
  setI64At,
  widthOfCode,
  writeBigEndian,
  writePacked,
  writeVarint,
  zigzag,
} from './bits';

const DIRECT: i32 = 1;
const PATCHED_BASE: i32 = 2;
const DELTA: i32 = 3;

const MAX_RUN: i32 = 512;
const MIN_REPEAT: i32 = 3;
const MAX_SHORT_REPEAT: i32 = 10;
/** What it costs to end one run and start another after a repeat. */
const BREAK_BITS: i32 = 64;
/** A list holds 31 entries, of which two may go to gaps that are longer than MAX_GAP. */
const MAX_PATCHES: i32 = 29;
const GAP_BITS: i32 = 8;
const MAX_GAP: i32 = 255;

const STAGED: usize = memory.data(8 * MAX_RUN, 16);
const PATCHES: usize = memory.data(8 * 32, 16);
/** How many values need each number of bits, counted in two halves so that equal neighbours do not wait. */
const WIDTH_COUNTS: usize = memory.data(4 * 2 * 65, 16);

let isSigned = false;
let isAligned = false;

function stored(value: i64): u64 {
  return isSigned ? zigzag(value) : value;
}

function widthFor(bits: i32): i32 {
  if (!isAligned) return widthOfCode(codeOfWidth(bits));
  return bits <= 2 ? max(1, bits) : bits <= 4 ? 4 : (bits + 7) & ~7;
}

function writeHeader(out: usize, form: i32, code: i32, count: i32): usize {
  return writeBigEndian(out, (form << 14) | (code << 9) | (count - 1), 2);
}

function writeSteps(out: usize, first: i64, step: i64, code: i32, count: i32): usize {
  return writeVarint(writeVarint(writeHeader(out, DELTA, code, count), stored(first)), zigzag(step));
}

function writeRepeat(out: usize, value: i64, count: i32): usize {
  if (count > MAX_SHORT_REPEAT) return writeSteps(out, value, 0, 0, count);
  const size = (bitsOf(stored(value) | 1) + 7) >> 3;
  store<u8>(out, ((size - 1) << 3) | (count - MIN_REPEAT));
  return writeBigEndian(out + 1, stored(value), size);
}

/** Gives 0 unless the values rise or fall throughout, in steps narrower than `rival` bits. */
function writeDelta(out: usize, values: usize, count: i32, rival: i32): usize {
  const first = i64At(values, 0);
  const step = i64At(values, 1) - first;
  let all: i64 = 0;
  let isFixed = true;
  for (let i = 2; i < count; i++) {
    const difference = i64At(values, i) - i64At(values, i - 1);
    const size = step < 0 ? -difference : difference;
    if (size < 0) return 0;
    if (difference != step) isFixed = false;
    all |= size;
    setI64At(STAGED, i - 2, size);
  }
  if (isFixed) return writeSteps(out, first, step, 0, count);
  // The code of width 1 stands for equal steps here.
  const width = widthFor(max(2, bitsOf(all)));
  if (step == 0 || width >= rival) return 0;
  return writePacked(writeSteps(out, first, step, codeOfWidth(width), count), STAGED, count - 2, width);
}

function entryWidth(patchWidth: i32): i32 {
  return widthOfCode(codeOfWidth(patchWidth + GAP_BITS));
}

/** The width at which values above `base`, with their patches, take fewer than `budget` bits, or 0. */
function bestPatchedWidth(values: usize, count: i32, base: i64, widest: i32, budget: i32): i32 {
  memory.fill(WIDTH_COUNTS, 0, 4 * 2 * 65);
  for (let i = 0; i < count; i++) {
    const slot = (bitsOf(i64At(values, i) - base) << 1) | (i & 1);
    setI32At(WIDTH_COUNTS, slot, i32At(WIDTH_COUNTS, slot) + 1);
  }
  let best = 0;
  for (let bits = widest, patches = 0; bits > 0 && patches <= MAX_PATCHES && widest - bits <= 56; bits--) {
    const width = widthFor(bits);
    const cost = count * width + max(1, patches) * entryWidth(widthOfCode(codeOfWidth(widest - bits)));
    if (cost < budget && width < 64) {
      budget = cost;
      best = width;
    }
    patches += i32At(WIDTH_COUNTS, bits << 1) + i32At(WIDTH_COUNTS, (bits << 1) | 1);
  }
  return best;
}

/** Gives 0 unless that is shorter than `rival` bits for each value. */
function writePatchedBase(out: usize, values: usize, count: i32, base: i64, range: i64, rival: i32): usize {
  const baseBytes = (bitsOf(abs(base)) + 8) >> 3;
  if (baseBytes > 7) return 0;
  const width = bestPatchedWidth(values, count, base, bitsOf(range), count * rival - 8 * (2 + baseBytes));
  if (width == 0) return 0;
  const patchCode = codeOfWidth(bitsOf(range) - width);
  const patchWidth = widthOfCode(patchCode);
  // Readers insist on one entry, so with nothing to patch there is one that changes nothing.
  setI64At(PATCHES, 0, 0);
  let patches = 0;
  for (let i = 0, last = 0; i < count; i++) {
    const value = i64At(values, i) - base;
    setI64At(STAGED, i, value);
    if (value >> width == 0) continue;
    for (; i - last > MAX_GAP; last += MAX_GAP) setI64At(PATCHES, patches++, i64(MAX_GAP) << patchWidth);
    setI64At(PATCHES, patches++, (i64(i - last) << patchWidth) | (value >> width));
    last = i;
  }
  patches = max(1, patches);
  out = writeHeader(out, PATCHED_BASE, codeOfWidth(width), count);
  store<u8>(out++, ((baseBytes - 1) << 5) | patchCode);
  store<u8>(out++, ((GAP_BITS - 1) << 5) | patches);
  out = writeBigEndian(out, abs(base) | (i64(base < 0) << ((baseBytes << 3) - 1)), baseBytes);
  return writePacked(writePacked(out, STAGED, count, width), PATCHES, patches, entryWidth(patchWidth));
}

function writeLiterals(out: usize, values: usize, count: i32): usize {
  let least = i64At(values, 0);
  let greatest = least;
  for (let i = 1; i < count; i++) {
    least = min(least, i64At(values, i));
    greatest = max(greatest, i64At(values, i));
  }
  const width = widthFor(bitsOf(stored(least) | stored(greatest)));
  const range = greatest - least;
  if (count > MIN_REPEAT && range >= 0) {
    let end = writeDelta(out, values, count, width);
    if (end == 0) end = writePatchedBase(out, values, count, least, range, width);
    if (end != 0) return end;
  }
  for (let i = 0; isSigned && i < count; i++) setI64At(STAGED, i, zigzag(i64At(values, i)));
  return writePacked(writeHeader(out, DIRECT, codeOfWidth(width), count), isSigned ? STAGED : values, count, width);
}

/** The number of values before the first repeat that is worth a run of its own. */
function literalsBeforeRepeat(values: usize, count: i32): i32 {
  let previous = i64At(values, 0);
  let differing: u64 = 1;
  for (let i = 1, run = 1; i < count; i++) {
    const value = i64At(values, i);
    run = select(run + 1, 1, value == previous);
    differing |= u64(abs(value - previous));
    previous = value;
    if ((run - 2) * bitsOf(differing) >= BREAK_BITS) return i + 1 - run;
  }
  return count;
}

/**
 * Gives the end of the output, which takes at most 12 bytes for each 64-bit value. `aligned` widths divide a byte or
 * are whole bytes: longer, but an entropy coder then gains more than that.
 */
export function encodeIntegers(values: usize, count: i32, out: usize, signed: bool, aligned: bool): usize {
  isSigned = signed;
  isAligned = aligned;
  for (let isRepeatNext = true; count > 0; ) {
    const limit = min(count, MAX_RUN);
    let size = 1;
    while (size < limit && i64At(values, size) == i64At(values, 0)) size++;
    if (size >= MIN_REPEAT && (isRepeatNext || size > MAX_SHORT_REPEAT)) {
      out = writeRepeat(out, i64At(values, 0), size);
    } else {
      size = literalsBeforeRepeat(values, limit);
      isRepeatNext = size < limit;
      out = writeLiterals(out, values, size);
    }
    values += usize(size) << 3;
    count -= size;
  }
  return out;
}
