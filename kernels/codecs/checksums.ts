// CRC-32C, XXH32 and XXH64. An instance has one running hash, of either width.

const CRC_TABLES: usize = memory.data(8 * 256 * 4, 16);

function crcEntry(table: u32, byte: u32): u32 {
  return load<u32>((table << 10) + ((byte & 255) << 2), CRC_TABLES);
}

function buildCrcTables(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte;
    for (let table: u32 = 0; table < 8; table++) {
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
      store<u32>((table << 10) + (byte << 2), crc, CRC_TABLES);
    }
  }
}

function crcOfWord(table: u32, word: u32): u32 {
  return (
    crcEntry(table + 3, word) ^
    crcEntry(table + 2, word >> 8) ^
    crcEntry(table + 1, word >> 16) ^
    crcEntry(table, word >> 24)
  );
}

export function crc32c(at: usize, size: usize): u32 {
  if (crcEntry(0, 1) == 0) buildCrcTables();
  const end = at + size;
  let crc: u32 = 0xffffffff;
  for (; at + 8 <= end; at += 8) {
    crc = inline.always(crcOfWord(4, crc ^ load<u32>(at))) ^ inline.always(crcOfWord(0, load<u32>(at, 4)));
  }
  for (; at < end; at++) crc = (crc >> 8) ^ crcEntry(0, crc ^ load<u8>(at));
  return ~crc;
}

const P1: u32 = 0x9e3779b1;
const P2: u32 = 0x85ebca77;
const P3: u32 = 0xc2b2ae3d;
const P4: u32 = 0x27d4eb2f;
const P5: u32 = 0x165667b1;
const Q1: u64 = 0x9e3779b185ebca87;
const Q2: u64 = 0xc2b2ae3d27d4eb4f;
const Q3: u64 = 0x165667b19e3779f9;
const Q4: u64 = 0x85ebca77c2b2ae63;
const Q5: u64 = 0x27d4eb2f165667c5;

/** The running hash: four lanes, the bytes that do not fill a stripe yet, and the length so far. */
const LANES: usize = memory.data(32, 16);
const TAIL: usize = memory.data(32, 16);
let total: u64 = 0;
const ONE_SHOT_LANES: usize = memory.data(16, 16);

function round32(lane: u32, word: u32): u32 {
  return rotl<u32>(lane + word * P2, 13) * P1;
}

function round64(lane: u64, word: u64): u64 {
  return rotl<u64>(lane + word * Q2, 31) * Q1;
}

function round<Word>(lane: Word, word: Word): Word {
  return (sizeof<Word>() == 4 ? round32(lane as u32, word as u32) : round64(lane as u64, word as u64)) as Word;
}

/** Mixes whole stripes into the lanes, and gives the address of what is left. */
function mixStripes<Word>(lanes: usize, at: usize, end: usize): usize {
  const width = sizeof<Word>();
  let a = load<Word>(lanes);
  let b = load<Word>(lanes + width);
  let c = load<Word>(lanes + 2 * width);
  let d = load<Word>(lanes + 3 * width);
  for (; at + 4 * width <= end; at += 4 * width) {
    a = round<Word>(a, load<Word>(at));
    b = round<Word>(b, load<Word>(at + width));
    c = round<Word>(c, load<Word>(at + 2 * width));
    d = round<Word>(d, load<Word>(at + 3 * width));
  }
  store<Word>(lanes, a);
  store<Word>(lanes + width, b);
  store<Word>(lanes + 2 * width, c);
  store<Word>(lanes + 3 * width, d);
  return at;
}

function addToHash<Word>(at: usize, size: usize): void {
  const stripe: usize = 4 * sizeof<Word>();
  const held = (total as usize) % stripe;
  const end = at + size;
  total += size;
  if (held > 0) {
    const taken = min(size, stripe - held);
    memory.copy(TAIL + held, at, taken);
    if (held + taken < stripe) return;
    mixStripes<Word>(LANES, TAIL, TAIL + stripe);
    at += taken;
  }
  at = mixStripes<Word>(LANES, at, end);
  memory.copy(TAIL, at, end - at);
}

function seed32(lanes: usize): void {
  v128.store(lanes, i32x4(P1 + P2, P2, 0, 0 - P1));
}

function finish32(lanes: usize, at: usize, length: u64): u32 {
  let hash = P5;
  if (length >= 16) {
    hash = rotl(load<u32>(lanes), 1) + rotl(load<u32>(lanes, 4), 7);
    hash += rotl(load<u32>(lanes, 8), 12) + rotl(load<u32>(lanes, 12), 18);
  }
  hash += length as u32;
  const end = at + ((length as usize) & 15);
  for (; at + 4 <= end; at += 4) hash = rotl<u32>(hash + load<u32>(at) * P3, 17) * P4;
  for (; at < end; at++) hash = rotl<u32>(hash + (load<u8>(at) as u32) * P5, 11) * P1;
  hash = (hash ^ (hash >> 15)) * P2;
  hash = (hash ^ (hash >> 13)) * P3;
  return hash ^ (hash >> 16);
}

/** Leaves the running hash alone. */
export function xxh32(at: usize, size: usize): u32 {
  seed32(ONE_SHOT_LANES);
  return finish32(ONE_SHOT_LANES, mixStripes<u32>(ONE_SHOT_LANES, at, at + size), size);
}

export function xxh32Begin(): void {
  seed32(LANES);
  total = 0;
}

export function xxh32Add(at: usize, size: usize): void {
  addToHash<u32>(at, size);
}

export function xxh32End(): u32 {
  return finish32(LANES, TAIL, total);
}

export function xxh64Begin(): void {
  v128.store(LANES, i64x2(Q1 + Q2, Q2));
  v128.store(LANES + 16, i64x2(0, 0 - Q1));
  total = 0;
}

export function xxh64Add(at: usize, size: usize): void {
  addToHash<u64>(at, size);
}

/** The low 32 bits, which are all that Zstandard stores. */
export function xxh64End(): u32 {
  let hash = Q5;
  if (total >= 32) {
    hash = rotl(load<u64>(LANES), 1) + rotl(load<u64>(LANES, 8), 7);
    hash += rotl(load<u64>(LANES, 16), 12) + rotl(load<u64>(LANES, 24), 18);
    for (let lane: usize = 0; lane < 32; lane += 8) hash = (hash ^ round64(0, load<u64>(LANES + lane))) * Q1 + Q4;
  }
  hash += total;
  const end = TAIL + ((total as usize) & 31);
  let at = TAIL;
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ round64(0, load<u64>(at)), 27) * Q1 + Q4;
  for (; at + 4 <= end; at += 4) hash = rotl<u64>(hash ^ ((load<u32>(at) as u64) * Q1), 23) * Q2 + Q3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ ((load<u8>(at) as u64) * Q5), 11) * Q1;
  hash = (hash ^ (hash >> 33)) * Q2;
  hash = (hash ^ (hash >> 29)) * Q3;
  return (hash ^ (hash >> 32)) as u32;
}
