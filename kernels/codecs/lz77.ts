// What snappy, LZ4 and LZO share. All of it may read and write up to 64 bytes past the end that it is given.

export const DAMAGED: i32 = -1;

const HASH_BITS: u32 = 15;
/** A table of this size stays in the first-level cache. */
const SMALL_HASH_BITS: u32 = 13;
/** Pages of numbers are smaller than this, and gain nothing from a thorough search. Text gains up to a tenth. */
export const THOROUGH_BYTES: usize = 192 << 10;
/** Hashing five bytes passes over matches of four, which save one byte and cost as much time as any. */
const HASH_FACTOR: u64 = 0x9e3779b97f4a7c15 << 24;
/** For each hash, the low 16 bits of the position where it was last seen. */
const LAST_SEEN: usize = memory.data(2 << HASH_BITS, 16);

/** Empties the part of LAST_SEEN that an input of this size repays, and gives the mask that `noteSeen` needs. */
export function resetLastSeen(inputSize: u32): u32 {
  const bits = inputSize < u32(THOROUGH_BYTES) ? SMALL_HASH_BITS : HASH_BITS;
  const slots: u32 = min<u32>(1 << bits, max<u32>(256, 2 << (31 - clz(inputSize | 1))));
  memory.fill(LAST_SEEN, 0, slots << 1);
  return (slots - 1) << 1;
}

/** Notes the bytes at `at`, and gives how far back they may have been seen before: under 64 KiB, or a useless 0. */
export function noteSeen(start: usize, at: usize, mask: u32): usize {
  const slot = usize((load<u64>(at) * HASH_FACTOR) >> (63 - HASH_BITS)) & mask;
  const distance = (at - start - load<u16>(slot, LAST_SEEN)) & 0xffff;
  store<u16>(slot, at - start, LAST_SEEN);
  return distance;
}

/** Whether the four bytes at `at` are those `distance` back. */
export function repeats(at: usize, distance: usize): bool {
  return load<u32>(at) == load<u32>(at - distance);
}

/** The address, at most `end`, at which the bytes from `ahead` stop repeating those from `behind`. */
export function matchEnd(ahead: usize, behind: usize, end: usize): usize {
  let difference = load<u64>(ahead) ^ load<u64>(behind);
  while (difference == 0 && ahead < end) {
    ahead += 8;
    behind += 8;
    difference = load<u64>(ahead) ^ load<u64>(behind);
  }
  return min(end, ahead + ((ctz(difference) as usize) >> 3));
}

export function copy16(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
}

/** Copies in steps of 16 bytes, so `from` must not lie in the 15 bytes before `to`. */
function copyForward(to: usize, from: usize, size: usize): void {
  const end = to + size;
  do {
    copy16(to, from);
    to += 16;
    from += 16;
  } while (to < end);
}

export function copyLiteral(to: usize, from: usize, size: usize): void {
  if (size > 512) memory.copy(to, from, size);
  else inline.always(copyForward(to, from, size));
}

/** Appends `size` bytes from `distance` bytes back, which repeat if the two ranges overlap. */
export function copyMatch(to: usize, distance: usize, size: usize): void {
  const from = to - distance;
  const end = to + size;
  while (to - from < 16 && to < end) {
    copy16(to, from);
    to += to - from;
  }
  if (to < end) inline.always(copyForward(to, from, end - to));
}
