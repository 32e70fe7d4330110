// Split block bloom filters: a value's XXH64 picks a block of 32 bytes, and one bit in each of its eight words.
import { startOf } from '../columns/values';

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;

const SALTS = memory.data<u32>([
  0x47b6137b, 0x44974d91, 0x8824ad5b, 0xa2b7289d, 0x705495c7, 0x2df1424b, 0x9efc4947, 0x5c6bfb31,
]);

function round(lane: u64, input: u64): u64 {
  return rotl<u64>(lane + input * PRIME_2, 31) * PRIME_1;
}

function mergeLane(hash: u64, lane: u64): u64 {
  return (hash ^ round(0, lane)) * PRIME_1 + PRIME_4;
}

function xxh64(at: usize, size: i32): u64 {
  const end = at + usize(size);
  let hash = PRIME_5;
  if (size >= 32) {
    let a = PRIME_1 + PRIME_2;
    let b = PRIME_2;
    let c: u64 = 0;
    let d = c - PRIME_1;
    for (; at + 32 <= end; at += 32) {
      a = round(a, load<u64>(at));
      b = round(b, load<u64>(at, 8));
      c = round(c, load<u64>(at, 16));
      d = round(d, load<u64>(at, 24));
    }
    hash = rotl<u64>(a, 1) + rotl<u64>(b, 7) + rotl<u64>(c, 12) + rotl<u64>(d, 18);
    hash = mergeLane(mergeLane(mergeLane(mergeLane(hash, a), b), c), d);
  }
  hash += u64(size);
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ round(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4) hash = rotl<u64>(hash ^ (u64(load<u32>(at)) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (u64(load<u8>(at)) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >>> 33)) * PRIME_2;
  hash = (hash ^ (hash >>> 29)) * PRIME_3;
  return hash ^ (hash >>> 32);
}

function blockOf(hash: u64, blocks: i32): i32 {
  return i32(((hash >>> 32) * u64(blocks)) >>> 32);
}

function setBits(block: usize, hash: u64): void {
  for (let at: usize = 0; at < 32; at += 4) {
    store<u32>(block + at, load<u32>(block + at) | (u32(1) << ((u32(hash) * load<u32>(SALTS + at)) >>> 27)));
  }
}

export function bloomInsert(data: usize, offsets: usize, width: i32, count: i32, filter: usize, blocks: i32): void {
  for (let i = 0; i < count; i++) {
    const start = startOf(offsets, width, i);
    const hash = xxh64(data + usize(start), startOf(offsets, width, i + 1) - start);
    setBits(filter + usize(blockOf(hash, blocks) << 5), hash);
  }
}

/** Gives the block in which a value would be, and sets its bits in the 32 zeroed bytes at `bits`. */
export function bloomLocate(value: usize, size: i32, blocks: i32, bits: usize): i32 {
  const hash = xxh64(value, size);
  setBits(bits, hash);
  return blockOf(hash, blocks);
}
