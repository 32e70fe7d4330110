// Makes the case with a given number from valid inputs, the same on every run.

const EDGE_BYTES = [0, 1, 0x7f, 0x80, 0xff, 0x0a, 0x0d, 0x22, 0x27, 0x28, 0x2c, 0x2d, 0x2e, 0x39, 0x5b, 0x5c, 0x7b];
const EDGE_WORDS = [0, 1, 0x7fff, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xfffffffe, 0xffffffff, 0x3fffffff];
const MAX_GROWTH = 1 << 16;

function randomOf(number) {
  let state = Math.imul(number + 1, 0x9e3779b1);
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * below);
  };
}

function splice(bytes, at, removed, inserted) {
  return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
}

function overwrite(bytes, at, replacement) {
  bytes.set(replacement.slice(0, bytes.length - at), at);
  return bytes;
}

function edgeWord(random) {
  const word = Buffer.alloc(4);
  word[random(2) ? 'writeUInt32LE' : 'writeUInt32BE'](EDGE_WORDS[random(EDGE_WORDS.length)]);
  return word;
}

function someSlice(bytes, random) {
  const start = random(bytes.length);
  return Buffer.from(bytes.subarray(start, start + 1 + random(random(2) ? 8 : 200)));
}

// Those that keep the length come first and twice, since a footer's offsets survive them.
const KEEPING_LENGTH = [
  (bytes, at, random) => overwrite(bytes, at, [bytes[at] ^ (1 << random(8))]),
  (bytes, at, random) => overwrite(bytes, at, [random(256)]),
  (bytes, at, random) => overwrite(bytes, at, [bytes[at] + random(9) - 4]),
  (bytes, at, random) => overwrite(bytes, at, [EDGE_BYTES[random(EDGE_BYTES.length)]]),
  (bytes, at, random) => overwrite(bytes, at, edgeWord(random)),
  (bytes, at, random) => overwrite(bytes, at, [...Buffer.alloc(1 + random(9), 0xff), 0x7f]),
  (bytes, at, random, other) => overwrite(bytes, at, someSlice(other, random)),
];
const MUTATIONS = [
  ...KEEPING_LENGTH,
  ...KEEPING_LENGTH,
  (bytes, at) => bytes.subarray(0, at),
  (bytes, at, random) => splice(bytes, at, 1 + random(16), Buffer.alloc(0)),
  (bytes, at, random) => splice(bytes, at, 0, Buffer.of(EDGE_BYTES[random(EDGE_BYTES.length)])),
  (bytes, at, random, other) => splice(bytes, at, 0, someSlice(other, random)),
  (bytes, at, random) => {
    const slice = bytes.subarray(at, at + 1 + random(12));
    return slice.length > 0 ? splice(bytes, at, 0, Buffer.alloc(random(random(8) ? 64 : MAX_GROWTH), slice)) : bytes;
  },
];

export function caseOf(seeds, number) {
  const random = randomOf(number);
  let bytes = Buffer.from(seeds[random(seeds.length)]);
  for (let left = 1 + random(random(3) ? 2 : 8); left > 0; left--) {
    const at = random(4) ? random(bytes.length) : Math.max(0, bytes.length - 1 - random(512));
    bytes = MUTATIONS[random(MUTATIONS.length)](bytes, at, random, seeds[random(seeds.length)]);
  }
  return new Uint8Array(bytes);
}
