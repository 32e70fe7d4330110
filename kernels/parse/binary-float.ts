// Rounds a scanned decimal to the nearest binary float, by the method of Eisel and Lemire: multiply by the 128 leading
// bits of a power of five. That always settles up to 19 digits; longer numbers may need an exact comparison.
import { POINT, ZERO } from '../ascii';
import { BIG_BYTES, compareBig, divideBig, multiplyAddBig, scaleBig, setBig, storeLeadingBits } from './big';
import { digitsEnd, exponent, firstSignificant, lastPlace, mantissa, multiplyHigh, truncated } from './number';

export const DOUBLE_FRACTION_BITS = 52;
export const FLOAT_FRACTION_BITS = 23;

const MIN_POWER = -342;
const MAX_POWER = 308;
/** No digit past this many can decide a rounding, except by being other than zero. */
const DECIDING_DIGITS = 770;

/** Each power is computed when it is first needed. */
const POWERS_OF_FIVE = memory.data((MAX_POWER - MIN_POWER + 1) * 16, 16);
const LEFT = memory.data(<i32>BIG_BYTES, 8);
const RIGHT = memory.data(<i32>BIG_BYTES, 8);

/** How far the last result of `nearest` lies from the decimal, as a share of it. */
let relativeError: f64 = 0;

function powerOfFive(power: i32): usize {
  const entry = POWERS_OF_FIVE + <usize>(power - MIN_POWER) * 16;
  if (load<u64>(entry, 8) != 0) return entry;
  setBig(LEFT, 1);
  scaleBig(LEFT, 2, 1024);
  scaleBig(LEFT, 5, power);
  for (let i = power; i < 0; i++) divideBig(LEFT, 5);
  storeLeadingBits(LEFT, entry);
  // The method wants the reciprocals of the powers that fit in 64 bits rounded up.
  if (power < 0 && power >= -27) store<u64>(entry, load<u64>(entry) + 1);
  return entry;
}

function exponentBias(fractionBits: i32): i32 {
  return fractionBits == DOUBLE_FRACTION_BITS ? 1023 : 127;
}

export function infinityBits(fractionBits: i32): u64 {
  return (<u64>(exponentBias(fractionBits) * 2 + 1)) << (<u64>fractionBits);
}

/** The bits of the float nearest to `digits` × 10^`power`. */
function nearest(digits: u64, power: i32, fractionBits: i32): u64 {
  if (digits == 0 || power < MIN_POWER) return 0;
  if (power > MAX_POWER) return infinityBits(fractionBits);
  const zeros = <i32>clz(digits);
  const normal = digits << (<u64>zeros);
  const five = powerOfFive(power);
  const carried = multiplyHigh(normal, load<u64>(five));
  const low = normal * load<u64>(five, 8) + carried;
  const high = multiplyHigh(normal, load<u64>(five, 8)) + <u64>(low < carried);

  const top = <i32>(high >> 63);
  // 217706 / 2^16 is log2(10).
  const biased = ((217706 * power) >> 16) + 63 + top - zeros + exponentBias(fractionBits);
  const dropped = top + 62 - fractionBits + max(0, 1 - biased);
  if (dropped > 64) return 0;
  const half = (<u64>1) << (<u64>(dropped - 1));
  const rest = high & (half * 2 - 1);
  const kept = (high >> <u64>(dropped - 1)) >> 1;
  const isTie = rest == half && low <= 1 && power >= -27 && power <= 27;
  const roundsUp = isTie ? (kept & 1) == 1 : rest >= half;
  const beyond = <f64>rest + <f64>low / 18446744073709551616.0;
  relativeError = (roundsUp ? <f64>half * 2 - beyond : beyond) / <f64>high;
  // The leading one, and a fraction that rounded up to two, carry into the exponent.
  const bits = ((<u64>max(0, biased - 1)) << (<u64>fractionBits)) + kept + <u64>roundsUp;
  return min(bits, infinityBits(fractionBits));
}

/** Chooses between the float `below` and the next, by comparing every digit with the point halfway between them. */
function settle(below: u64, fractionBits: i32): u64 {
  setBig(LEFT, 0);
  let power = lastPlace;
  let count = 0;
  let more = false;
  for (let at = firstSignificant(); at < digitsEnd; at++) {
    const byte: u32 = load<u8>(at);
    if (byte == POINT) continue;
    if (count++ < DECIDING_DIGITS) multiplyAddBig(LEFT, 10, byte - ZERO);
    else {
      power++;
      if (byte != ZERO) more = true;
    }
  }
  const biased = max(1, <i32>(below >> <u64>fractionBits));
  setBig(RIGHT, (below - ((<u64>(biased - 1)) << (<u64>fractionBits))) * 2 + 1);
  const twos = biased - exponentBias(fractionBits) - fractionBits - 1 - power;
  scaleBig(LEFT, 5, power);
  scaleBig(RIGHT, 5, -power);
  scaleBig(LEFT, 2, -twos);
  scaleBig(RIGHT, 2, twos);
  const order = compareBig(LEFT, RIGHT);
  return below + <u64>(order > 0 || (order == 0 && (more || (below & 1) == 1)));
}

/** The bits of the float nearest to the magnitude of the scanned number, ties to even. */
export function roundScanned(fractionBits: i32): u64 {
  const bits = nearest(mantissa, exponent, fractionBits);
  if (!truncated || nearest(mantissa + 1, exponent, fractionBits) == bits) return bits;
  return settle(bits, fractionBits);
}

/** Whether the double nearest to the scanned number, printed with as many digits, gives those digits again. */
export function survivesAsDouble(): bool {
  if (truncated) return false;
  if (mantissa == 0) return true;
  let digits = mantissa;
  let power = exponent;
  for (; digits % 10 == 0; digits /= 10) power++;
  const bits = nearest(digits, power, DOUBLE_FRACTION_BITS);
  if (bits == 0 || bits == infinityBits(DOUBLE_FRACTION_BITS)) return false;
  // The gap below a power of two is half as wide, so its shortest form may lie further off than half a digit.
  return relativeError * <f64>digits <= (bits << 12 == 0 ? 0.999 : 0.500001);
}
