// What snappy, LZ4 and LZO share. All of it may read and write up to 64 bytes past the end that it is given.

export const DAMAGED: i32 = -1;

/** With 14 bits the table crowds the first-level cache: 12% slower, for 0.5% less output. */
const HASH_BITS: u32 = 13;
/** For each hash of four bytes, the low 16 bits of the position where they were last seen. */
export const LAST_SEEN: usize = memory.data(2 << HASH_BITS, 16);

/** Empties the part of LAST_SEEN that an input of this size repays, and gives the mask that `slotOf` needs. */
export function resetLastSeen(inputSize: u32): u32 {
  const slots: u32 = min<u32>(1 << HASH_BITS, max<u32>(256, 2 << (31 - clz(inputSize | 1))));
  memory.fill(LAST_SEEN, 0, slots << 1);
  return (slots - 1) << 1;
}

export function slotOf(word: u32, mask: u32): usize {
  return ((word * 0x9e3779b1) >> (31 - HASH_BITS)) & mask;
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
