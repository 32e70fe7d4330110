// A bzip2 block is made in five steps: runs of four equal bytes gain a count of more; the block's rotations are
// sorted and their last bytes kept; those become ranks in a move-to-front list; runs of rank 0 become the digits RUN_A
// and RUN_B; and each group of 50 symbols is coded by one of up to six Huffman tables. Bits go highest first.

export const GROUP_SYMBOLS: i32 = 50;
export const MAX_TABLES: i32 = 6;
export const MAX_SYMBOLS: i32 = 258;
export const RUN_B: i32 = 1;

const CRC_TABLE: usize = memory.data(4 * 256, 16);

/** CRC-32 with the highest bit first. Start from, and finally invert with, all ones. */
export function addToCrc(crc: u32, at: usize, end: usize): u32 {
  if (load<u32>(CRC_TABLE, 4) == 0) {
    for (let byte: u32 = 0; byte < 256; byte++) {
      let entry = byte << 24;
      for (let bit = 0; bit < 8; bit++) entry = (entry << 1) ^ (entry >> 31 ? 0x04c11db7 : 0);
      store<u32>(byte << 2, entry, CRC_TABLE);
    }
  }
  for (; at < end; at++) crc = (crc << 8) ^ load<u32>(((crc >> 24) ^ load<u8>(at)) << 2, CRC_TABLE);
  return crc;
}

/** Moves the byte at `rank` to the front of `list`, and gives it. */
export function moveToFront(list: usize, rank: i32): u32 {
  const byte = load<u8>(list + rank);
  if (rank < 16) {
    const moved = i8x16.le_u(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(rank as i8));
    const head = v128.load(list);
    const shifted = i8x16.shuffle(head, i8x16.splat(byte), 16, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
    v128.store(list, v128.bitselect(shifted, head, moved));
  } else {
    for (let end = list + rank; end > list + 16; end -= 16) v128.store(end - 15, v128.load(end - 16));
    for (let i = ((rank - 1) & 15) + 1; i > 0; i--) store<u8>(list + i, load<u8>(list + i - 1));
    store<u8>(list, byte);
  }
  return byte;
}
