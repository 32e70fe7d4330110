import fc from 'fast-check';

/** Bytes with literals, near and far repeats, and runs: what makes an LZ77 coder take each of its paths. */
export const repetitiveBytes = fc
  .array(
    fc.oneof(
      fc.uint8Array({ maxLength: 300, size: 'max' }),
      fc.record({ distance: fc.integer({ min: 1, max: 20 }), length: fc.nat(400) }),
      fc.record({ distance: fc.integer({ min: 1, max: 70_000 }), length: fc.nat(30) }),
      fc.record({ distance: fc.integer({ min: 1, max: 3000 }), length: fc.nat(20_000) }),
    ),
    { maxLength: 40, size: 'max' },
  )
  .map((parts) => {
    const bytes = [];
    for (const part of parts) {
      if (part instanceof Uint8Array) bytes.push(...part);
      else for (let i = 0; i < part.length; i++) bytes.push(bytes[bytes.length - part.distance] ?? i & 255);
    }
    return Buffer.from(bytes);
  });

function* randomWords() {
  for (let state = 1; ; ) {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    yield state;
  }
}

export function noise(size) {
  const words = randomWords();
  return Buffer.from(Array.from({ length: size }, () => words.next().value >>> 24));
}

/** Lines like those of a CSV file, cut to `size` bytes. */
export function table(size) {
  const words = randomWords();
  const lines = [];
  for (let length = 0; length < size; length += lines.at(-1).length) {
    const word = words.next().value;
    lines.push(`${lines.length},customer ${word % 977},${(word >>> 12) / 100},${['DE', 'FR', 'JP'][word % 3]}\n`);
  }
  return Buffer.from(lines.join('')).subarray(0, size);
}

export async function* inChunks(bytes, size = 65_536) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Five literals, an overlapping match with two literals after it, a long match with one, a short match, and the end mark. */
export const LZO_SAMPLE = {
  packed: Buffer.from('16 6162636465 f200 7879 2007 01007a 0000 110000'.replaceAll(' ', ''), 'hex'),
  content: `abcdeabcdeabcxy${'y'.repeat(40)}zzz`,
};
