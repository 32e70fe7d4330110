// Numbers of up to eight bytes, two at a time: each has one half of a vector.
import { POINT, ZERO } from '../ascii';
import { SPAN_BYTES, spanLength, spanStart } from './spans';
import { joinDigits, NINES, ZEROS } from './usual';

const PAIR_BYTES: usize = 2 * SPAN_BYTES;

const PLACES = memory.data<i8>([0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7], 16);
const FIRST_BYTES = memory.data<u64>([0xff, 0xff], 16);
const LENGTH_BYTES = memory.data<i8>([1, 1, 1, 1, 1, 1, 1, 1, 3, 3, 3, 3, 3, 3, 3, 3], 16);
const HALF_STARTS = memory.data<i8>([0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8], 16);
const MINUSES = memory.data<u64>([0x2d2d2d2d2d2d2d2d, 0x2d2d2d2d2d2d2d2d], 16);
const EIGHTS = memory.data<u64>([0x0808080808080808, 0x0808080808080808], 16);

/** The most digits before and after a point among the numbers that `skipShortNumbers` last moved over. */
export let mostBefore = 0;
export let mostAfter = 0;

/** The address of a text. That of a null may be anything, so it becomes 0. */
function safeStart(span: usize): usize {
  return spanStart(span) & ~(<usize>(spanLength(span) >> 31));
}

function loadTexts(spans: usize): v128 {
  const first = v128.load64_zero(inline.always(safeStart(spans)));
  return v128.load64_lane(inline.always(safeStart(spans + SPAN_BYTES)), first, 1);
}

/** Each text's length in all its lanes, from -128 to 127. */
function loadLengths(spans: usize): v128 {
  const words = i16x8.narrow_i32x4_s(v128.load(spans), v128.load(spans));
  return i8x16.swizzle(i8x16.narrow_i16x8_s(words, words), v128.load(LENGTH_BYTES));
}

/** Sets all the lanes of each half whose text starts with a minus. */
function negatives(texts: v128, minuses: v128): v128 {
  return i8x16.swizzle(i8x16.eq(texts, minuses), v128.load(HALF_STARTS));
}

function largestLane(lanes: v128): i32 {
  lanes = i8x16.max_u(lanes, i64x2.shr_u(lanes, 32));
  lanes = i8x16.max_u(lanes, i64x2.shr_u(lanes, 16));
  lanes = i8x16.max_u(lanes, i64x2.shr_u(lanes, 8));
  return max<i32>(i8x16.extract_lane_u(lanes, 0), i8x16.extract_lane_u(lanes, 8));
}

/** Moves over pairs of nulls and of `[-]digits`, or `[-]digits[.digits]`, that have no zero in front. */
export function skipShortNumbers(spans: usize, end: usize, mayHavePoint: bool): usize {
  const places = v128.load(PLACES);
  const firsts = v128.load(FIRST_BYTES);
  const zeros = v128.load(ZEROS);
  const nines = v128.load(NINES);
  const eights = v128.load(EIGHTS);
  const minuses = v128.load(MINUSES);
  const points = i8x16.splat(<i8>(mayHavePoint ? POINT : ZERO));
  const none = i8x16.splat(0);
  let before = none;
  let after = none;
  for (; spans + PAIR_BYTES <= end; spans += PAIR_BYTES) {
    const signedTexts = inline.always(loadTexts(spans));
    const signedLengths = inline.always(loadLengths(spans));
    const isNegative = inline.always(negatives(signedTexts, minuses));
    const texts = v128.bitselect(i64x2.shr_u(signedTexts, 8), signedTexts, isNegative);
    const lengths = i8x16.add_sat_s(signedLengths, isNegative);
    const inside = i8x16.gt_s(lengths, places);
    const digits = v128.and(inside, i8x16.le_u(v128.xor(texts, zeros), nines));
    const others = v128.xor(inside, digits);
    const leadingZero = v128.and(firsts, i8x16.eq(texts, zeros));
    // Subtracting 1 sets the lanes below the first point, changes that point's lane, and leaves any later one.
    const leading = i64x2.add(others, i8x16.splat(-1));
    let wrong = v128.or(i8x16.gt_s(signedLengths, eights), v128.andnot(others, i8x16.eq(texts, points)));
    wrong = v128.or(wrong, v128.andnot(v128.andnot(firsts, digits), i8x16.gt_s(none, signedLengths)));
    wrong = v128.or(wrong, v128.and(leadingZero, i64x2.shr_u(digits, 8)));
    wrong = v128.or(wrong, v128.and(others, i8x16.eq(leading, others)));
    if (v128.any_true(wrong)) break;
    before = v128.or(before, v128.andnot(v128.and(digits, leading), leadingZero));
    after = i8x16.max_u(after, v128.and(others, i8x16.sub(lengths, places)));
  }
  const lanes = i8x16.bitmask(before);
  mostBefore = 32 - clz((lanes | (lanes >> 8)) & 0xff);
  mostAfter = max(0, largestLane(after) - 1);
  return spans;
}

/** Parses pairs of nulls and of `[-]digits` into signed integers of `width` 4 or 8, and gives where it stopped. */
export function parseShortIntegers(spans: usize, end: usize, values: usize, width: i32): usize {
  const places = v128.load(PLACES);
  const firsts = v128.load(FIRST_BYTES);
  const sevens = i8x16.add(v128.load(EIGHTS), i8x16.splat(-1));
  const halfStarts = v128.load(HALF_STARTS);
  const zeros = v128.load(ZEROS);
  const nines = v128.load(NINES);
  const eights = v128.load(EIGHTS);
  const minuses = v128.load(MINUSES);
  const none = i8x16.splat(0);
  for (; spans + PAIR_BYTES <= end; spans += PAIR_BYTES, values += 2 * width) {
    const texts = inline.always(loadTexts(spans));
    const lengths = inline.always(loadLengths(spans));
    const isNegative = inline.always(negatives(texts, minuses));
    const inside = v128.andnot(i8x16.gt_s(lengths, places), v128.and(isNegative, firsts));
    const digits = v128.and(inside, v128.xor(texts, zeros));
    const hasNoDigit = v128.or(i8x16.eq(lengths, none), i8x16.eq(i8x16.add_sat_s(lengths, isNegative), none));
    if (v128.any_true(v128.or(v128.or(hasNoDigit, i8x16.gt_s(lengths, eights)), i8x16.sub_sat_u(digits, nines)))) break;
    // Rotating each half moves its digits to the last lanes, and the zeros past them to the first.
    const sources = v128.or(v128.and(i8x16.add(places, lengths), sevens), halfStarts);
    const magnitudes = inline.always(joinDigits(i8x16.swizzle(digits, sources)));
    const signs = v128.shuffle<i32>(isNegative, isNegative, 0, 2, 0, 2);
    const integers = i32x4.sub(v128.xor(magnitudes, signs), signs);
    if (width == 4) v128.store64_lane(values, integers, 0);
    else v128.store(values, i64x2.extend_low_i32x4_s(integers));
  }
  return spans;
}
