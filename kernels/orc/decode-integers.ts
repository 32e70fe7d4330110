// Both versions of integer run-length encoding, to 64-bit values. A decoder takes whole runs until it has `wanted`
// values or the input holds no more. It gives their number, which may be 511 too many, or -1 for a damaged run.
import {
  codeOfWidth,
  i64At,
  inputPosition,
  moveTo,
  packedBytes,
  readBigEndian,
  readByte,
  readPacked,
  readVarint,
  setI64At,
  unzigzag,
  widthOfCode,
} from './bits';

const INCOMPLETE: i32 = 0;
const DAMAGED: i32 = -1;
const PATCHES: usize = memory.data(8 * 32, 16);

function readValue(signed: bool): i64 {
  const value = readVarint();
  return signed ? unzigzag(value) : value;
}

function fillSteps(out: usize, count: i32, first: i64, step: i64): i32 {
  for (let i = 0; i < count; i++, first += step) setI64At(out, i, first);
  return count;
}

function hasPacked(count: i32, width: i32, end: usize): bool {
  return inputPosition() + packedBytes(count, width) <= end;
}

function runV1(end: usize, signed: bool, out: usize): i32 {
  const header = readByte();
  if (header < 128) {
    const step = i8(readByte());
    return fillSteps(out, header + 3, readValue(signed), step);
  }
  for (let i = 0; i < 256 - header && inputPosition() <= end; i++) setI64At(out, i, readValue(signed));
  return 256 - header;
}

function direct(count: i32, width: i32, end: usize, signed: bool, out: usize): i32 {
  if (!hasPacked(count, width, end)) return INCOMPLETE;
  readPacked(count, width, out);
  for (let i = 0; signed && i < count; i += 2) {
    const pair = v128.load(out + (i << 3));
    v128.store(out + (i << 3), v128.xor(i64x2.shr_u(pair, 1), i64x2.neg(v128.and(pair, i64x2.splat(1)))));
  }
  return count;
}

/** Values above a base, whose few high parts follow in a list of (gap in positions, high bits). */
function patchedBase(count: i32, width: i32, end: usize, out: usize): i32 {
  const third = readByte();
  const fourth = readByte();
  const baseBytes = (third >> 5) + 1;
  const patchWidth = widthOfCode(third & 31);
  const entryBits = patchWidth + (fourth >> 5) + 1;
  const patches = fourth & 31;
  const sign = u64(1) << ((baseBytes << 3) - 1);
  const stored = readBigEndian(baseBytes);
  if (!hasPacked(count, width, end)) return INCOMPLETE;
  if (entryBits > 64) return DAMAGED;
  readPacked(count, width, out);
  const entryWidth = widthOfCode(codeOfWidth(entryBits));
  if (!hasPacked(patches, entryWidth, end)) return INCOMPLETE;
  readPacked(patches, entryWidth, PATCHES);
  for (let i = 0, index: u64 = 0; i < patches; i++) {
    const entry = u64(i64At(PATCHES, i));
    index += entry >> patchWidth;
    if (index >= u64(count)) return DAMAGED;
    setI64At(out, i32(index), i64At(out, i32(index)) | ((entry & ((u64(1) << patchWidth) - 1)) << width));
  }
  const base: i64 = stored & sign ? -(stored ^ sign) : stored;
  for (let i = 0; i < count; i++) setI64At(out, i, i64At(out, i) + base);
  return count;
}

/** A first value, a first step, and then the sizes of further steps in the same direction, unless all are equal. */
function delta(count: i32, code: i32, end: usize, signed: bool, out: usize): i32 {
  const first = readValue(signed);
  const step = readValue(true);
  if (code == 0 || count <= 2) return fillSteps(out, count, first, step);
  if (!hasPacked(count - 2, widthOfCode(code), end)) return INCOMPLETE;
  fillSteps(out, 2, first, step);
  readPacked(count - 2, widthOfCode(code), out + 16);
  for (let i = 2, value = first + step; i < count; i++) {
    value += step < 0 ? -i64At(out, i) : i64At(out, i);
    setI64At(out, i, value);
  }
  return count;
}

function runV2(end: usize, signed: bool, out: usize): i32 {
  const header = readByte();
  if (header < 64) {
    const value = readBigEndian((header >> 3) + 1);
    return fillSteps(out, (header & 7) + 3, signed ? unzigzag(value) : value, 0);
  }
  const code = (header >> 1) & 31;
  const count = (((header & 1) << 8) | readByte()) + 1;
  if (header < 128) return direct(count, widthOfCode(code), end, signed, out);
  return header < 192 ? patchedBase(count, widthOfCode(code), end, out) : delta(count, code, end, signed, out);
}

function decodeRuns(isV2: bool, at: usize, end: usize, wanted: i32, out: usize, signed: bool): i32 {
  let count = 0;
  for (moveTo(at); count < wanted && at < end; at = inputPosition()) {
    const to = out + (usize(count) << 3);
    const run = isV2 ? runV2(end, signed, to) : runV1(end, signed, to);
    if (run == DAMAGED) return DAMAGED;
    if (run == INCOMPLETE || inputPosition() > end) break;
    count += run;
  }
  moveTo(at);
  return count;
}

export function decodeIntegersV1(at: usize, end: usize, wanted: i32, out: usize, signed: bool): i32 {
  return decodeRuns(false, at, end, wanted, out, signed);
}

export function decodeIntegersV2(at: usize, end: usize, wanted: i32, out: usize, signed: bool): i32 {
  return decodeRuns(true, at, end, wanted, out, signed);
}
