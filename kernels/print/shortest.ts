// The shortest decimal that reads back as a given binary float, by Giulietti's Schubfach method: scale the interval
// that rounds to the float by a power of ten which leaves at most one multiple of ten inside it.
import { BIG_BYTES, divideBig, scaleBig, setBig, storeLeadingBits } from '../parse/big';
import { multiplyHigh } from '../parse/number';

const MIN_POWER = -292;
const MAX_POWER = 324;
/** The 128 leading bits of each power of ten, rounded up, computed when first needed. */
const POWERS = memory.data((MAX_POWER - MIN_POWER + 1) * 16, 16);
const BIG = memory.data(<i32>BIG_BYTES, 8);

/** The power of ten by which to multiply the last result of `shortestDigits`. */
export let shortestPower: i32 = 0;

function powerOfTen(power: i32): usize {
  const entry = POWERS + <usize>(power - MIN_POWER) * 16;
  if (load<u64>(entry, 8) != 0) return entry;
  setBig(BIG, 1);
  scaleBig(BIG, 2, 1024);
  scaleBig(BIG, 5, power);
  for (let i = power; i < 0; i++) divideBig(BIG, 5);
  storeLeadingBits(BIG, entry);
  store<u64>(entry, load<u64>(entry) + 1);
  return entry;
}

/** The whole part of `value` × the power / 2^128, made odd when a fraction was cut off. */
function scale(value: u64, power: usize): u64 {
  const carried = inline.always(multiplyHigh(value, load<u64>(power)));
  const fraction = value * load<u64>(power, 8) + carried;
  const whole = inline.always(multiplyHigh(value, load<u64>(power, 8))) + <u64>(fraction < carried);
  return whole | <u64>(fraction > 1);
}

/**
 * The digits of `significand` × 2^`exponent`, which may end in zeros. `narrowBelow` says that the float before it is
 * only half a step away, as it is below a power of two.
 */
export function shortestDigits(significand: u64, exponent: i32, narrowBelow: bool): u64 {
  // Over 2^22, 1262611 is log10(2) and 524031 is log10(4/3). Over 2^19, 1741647 is log2(10).
  const power = (exponent * 1_262_611 - (narrowBelow ? 524_031 : 0)) >> 22;
  const shift = <u64>(exponent + ((-power * 1_741_647) >> 19) + 1);
  const factor = powerOfTen(-power);
  shortestPower = power;

  // All three are in quarters. The ends of the interval belong to it only when ties round to this float.
  const odd = significand & 1;
  const lower = scale((significand * 4 - 2 + <u64>narrowBelow) << shift, factor) + odd;
  const exact = scale((significand * 4) << shift, factor);
  const upper = scale((significand * 4 + 2) << shift, factor) - odd;

  const below = exact >> 2;
  const tenBelow = (below / 10) * 10;
  const takesTenAbove = (tenBelow + 10) * 4 <= upper;
  if (below >= 10 && lower <= tenBelow * 4 != takesTenAbove) return takesTenAbove ? tenBelow + 10 : tenBelow;
  const takesAbove = (below + 1) * 4 <= upper;
  if (lower <= below * 4 != takesAbove) return below + <u64>takesAbove;
  return below + <u64>(exact + (below & 1) > below * 4 + 2);
}
