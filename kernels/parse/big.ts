// Unsigned integers of a fixed size, as 32-bit limbs, lowest first. They serve only the rare paths of float parsing.

/** Room for 800 digits, or for the point halfway between two doubles at the same scale. */
const LIMBS: usize = 128;
export const BIG_BYTES: usize = LIMBS * 4;

export function setBig(big: usize, value: u64): void {
  memory.fill(big, 0, BIG_BYTES);
  store<u64>(big, value);
}

export function multiplyAddBig(big: usize, factor: u32, addend: u32): void {
  let carry: u64 = addend;
  for (let at = big; at < big + BIG_BYTES; at += 4) {
    carry += <u64>load<u32>(at) * factor;
    store<u32>(at, <u32>carry);
    carry >>= 32;
  }
}

/** Multiplies by `base` (2 or 5) to the `power`, when that is positive. */
export function scaleBig(big: usize, base: u32, power: i32): void {
  while (power > 0) {
    let factor: u32 = 1;
    for (; power > 0 && factor < 1 << 29; power--) factor *= base;
    multiplyAddBig(big, factor, 0);
  }
}

export function divideBig(big: usize, divisor: u32): void {
  let rest: u64 = 0;
  for (let at = big + BIG_BYTES; at > big; at -= 4) {
    rest = (rest << 32) | load<u32>(at - 4);
    store<u32>(at - 4, <u32>(rest / divisor));
    rest %= divisor;
  }
}

export function compareBig(a: usize, b: usize): i32 {
  for (let at = BIG_BYTES; at > 0; at -= 4) {
    const x = load<u32>(a + at - 4);
    const y = load<u32>(b + at - 4);
    if (x != y) return x > y ? 1 : -1;
  }
  return 0;
}

/** Stores the 128 leading bits of a number that has more, the low half first. */
export function storeLeadingBits(big: usize, target: usize): void {
  let top = big + BIG_BYTES - 4;
  while (load<u32>(top) == 0) top -= 4;
  scaleBig(big, 2, clz(load<i32>(top)));
  memory.copy(target, top - 12, 16);
}
