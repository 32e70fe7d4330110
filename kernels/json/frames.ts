// A frame is the text up to the next terminator: a line break, or bytes that the host chose. No record crosses one.
import { CR, LF } from '../ascii';

let terminator: usize = 0;
/** 0 stands for CR, LF or CRLF. */
let terminatorLength: usize = 0;

export function setTerminator(address: usize, length: usize): void {
  terminator = address;
  terminatorLength = length;
}

/** The first byte from `at` that is `a` or `b`, or else `end`. */
function findEither(at: usize, end: usize, a: u32, b: u32): usize {
  const first = i8x16.splat(<i8>a);
  const second = i8x16.splat(<i8>b);
  for (; at < end; at += 32) {
    const low = v128.load(at);
    const high = v128.load(at, 16);
    const found =
      i8x16.bitmask(v128.or(i8x16.eq(low, first), i8x16.eq(low, second))) |
      (i8x16.bitmask(v128.or(i8x16.eq(high, first), i8x16.eq(high, second))) << 16);
    if (found != 0) return min(at + ctz(found), end);
  }
  return end;
}

/** The start of the next terminator, or else `end`. */
export function frameEnd(at: usize, end: usize): usize {
  if (terminatorLength == 0) return inline.always(findEither(at, end, LF, CR));
  const first: u32 = load<u8>(terminator);
  for (
    at = findEither(at, end, first, first);
    at + terminatorLength <= end;
    at = findEither(at + 1, end, first, first)
  ) {
    if (memory.compare(at, terminator, terminatorLength) == 0) return at;
  }
  return end;
}

export function terminatorEnd(at: usize): usize {
  if (terminatorLength != 0) return at + terminatorLength;
  return at + 1 + <usize>(load<u16>(at) == (CR | (LF << 8)));
}

/** Counts each LF, and each CR that no LF follows. It looks at the byte at `end`. */
export function countLines(at: usize, end: usize): i32 {
  const feeds = i8x16.splat(<i8>LF);
  const returns = i8x16.splat(<i8>CR);
  let count = 0;
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const loneReturns = v128.andnot(i8x16.eq(bytes, returns), i8x16.eq(v128.load(at, 1), feeds));
    const breaks = i8x16.bitmask(v128.or(i8x16.eq(bytes, feeds), loneReturns));
    count += popcnt(breaks & ((1 << min<i32>(16, <i32>(end - at))) - 1));
  }
  return count;
}
