// Indexes the separators and line breaks outside quotes, 64 bytes at a time and with next to no branch.
import { CR, LF, NONE, quote, quoteEscape, separator } from './dialect';
import { Table } from './table';

/** The most bytes that are indexed at once. */
export const MAX_WINDOW: usize = 128 << 10;

/** The end of the list of borders, which starts at the table's `borders`. */
export let bordersEnd: usize = 0;
/** Whether the index stopped early, at quoting that only the general path reads. */
export let metTrouble = false;

function joinMasks(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return <u64>low | ((<u64>high) << 32);
}

/** A bit for each of the 64 bytes that equals the byte in `wanted`. */
function matches(a: v128, b: v128, c: v128, d: v128, wanted: v128): u64 {
  return inline.always(joinMasks(i8x16.eq(a, wanted), i8x16.eq(b, wanted), i8x16.eq(c, wanted), i8x16.eq(d, wanted)));
}

function either(text: v128, one: v128, other: v128): v128 {
  return v128.or(i8x16.eq(text, one), i8x16.eq(text, other));
}

/** Sets the bits from each odd set bit up to, but without, the next one. */
function prefixXor(bits: u64): u64 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

/** Stores the addresses of the four lowest set bits, whether there are so many or not, and gives the other bits. */
function storeFour(list: usize, base: u32, bits: u64): u64 {
  store<u32>(list, base + <u32>ctz(bits));
  bits &= bits - 1;
  store<u32>(list, base + <u32>ctz(bits), 4);
  bits &= bits - 1;
  store<u32>(list, base + <u32>ctz(bits), 8);
  bits &= bits - 1;
  store<u32>(list, base + <u32>ctz(bits), 12);
  return bits & (bits - 1);
}

/**
 * Lists the addresses of the borders from the table's `start`, where a record starts, up to `end`. The table's `doubled`
 * gets those of the doubled quotes, and then one that is past them all.
 */
export function indexBorders(table: Table, end: usize): void {
  const separators = v128.load8_splat(separator);
  const quotes = i8x16.splat(<i8>quote);
  const hasQuote = quote != NONE;
  const mayDouble = 0 - <u64>(quoteEscape == quote);
  const hasEscape = quoteEscape != quote && quoteEscape != NONE;
  const feeds = i8x16.splat(<i8>LF);
  const returns = i8x16.splat(<i8>CR);
  let list = table.borders;
  let doubledList = table.doubled;
  let anyQuote: u64 = 0;
  let anyEmpty: u64 = 0;
  let trouble: u64 = 0;
  // What the last byte of the previous 64 was.
  let wasInside: u64 = 0;
  let wasBorder: u64 = 1;
  let wasOpening: u64 = 0;
  let wasClosing: u64 = 0;
  let wasClosedAtOnce: u64 = 0;

  for (let base = table.start; base < end && trouble == 0; base += 64) {
    const a = v128.load(base);
    const b = v128.load(base, 16);
    const c = v128.load(base, 32);
    const d = v128.load(base, 48);
    const breaks = inline.always(
      joinMasks(
        either(a, feeds, returns),
        either(b, feeds, returns),
        either(c, feeds, returns),
        either(d, feeds, returns),
      ),
    );
    let borders = breaks | inline.always(matches(a, b, c, d, separators));
    const quoteBits = inline.always(matches(a, b, c, d, quotes));
    anyQuote |= quoteBits;
    if (anyQuote != 0 && hasQuote) {
      const inside = inline.always(prefixXor(quoteBits)) ^ wasInside;
      const closing = quoteBits & ~inside;
      const afterClosing = (closing << 1) | wasClosing;
      let doubled = afterClosing & quoteBits & mayDouble;
      const opening = quoteBits & inside & ~doubled;
      trouble = (breaks & inside) | (afterClosing & ~(borders | doubled)) | (opening & ~((borders << 1) | wasBorder));
      if (hasEscape) trouble |= inside & inline.always(matches(a, b, c, d, i8x16.splat(<i8>quoteEscape)));
      const closesAtOnce = ((opening << 1) | wasOpening) & closing;
      anyEmpty |= ((closesAtOnce << 1) | wasClosedAtOnce) & borders;
      wasOpening = opening >> 63;
      wasClosedAtOnce = closesAtOnce >> 63;
      borders &= ~inside & ~trouble & (trouble - 1);
      wasInside = <u64>(<i64>inside >> 63);
      wasClosing = closing >> 63;
      for (; doubled != 0; doubled &= doubled - 1, doubledList += 4)
        store<u32>(doubledList, <u32>base + <u32>ctz(doubled));
    }
    wasBorder = borders >> 63;
    let target = list;
    list += (<usize>popcnt(borders)) << 2;
    do {
      borders = inline.always(storeFour(target, <u32>base, borders));
      borders = inline.always(storeFour(target + 16, <u32>base, borders));
      borders = inline.always(storeFour(target + 32, <u32>base, borders));
      target += 48;
    } while (borders != 0);
  }
  while (list > table.borders && load<u32>(list - 4) >= <u32>end) list -= 4;
  store<u32>(doubledList, u32.MAX_VALUE);
  if (anyEmpty != 0) table.hasEmpty = 1;
  bordersEnd = list;
  metTrouble = trouble != 0;
}
