// Arrow's bitmaps: bit i is bit i % 8 of byte i / 8.

export function bitmapBytes(bits: number): number {
  return (bits + 7) >>> 3;
}

export function getBit(bitmap: Uint8Array, index: number): boolean {
  return (bitmap[index >>> 3] & (1 << (index & 7))) !== 0;
}

export function setBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >>> 3] |= 1 << (index & 7);
}

export function packBits(length: number, isSet: (index: number) => boolean): Uint8Array {
  const bitmap = new Uint8Array(bitmapBytes(length));
  for (let i = 0; i < length; i++) if (isSet(i)) setBit(bitmap, i);
  return bitmap;
}

/** How many of the first `length` bits are set. */
export function countBits(bitmap: Uint8Array, length: number): number {
  let count = 0;
  const whole = length >>> 3;
  for (let i = 0; i < whole; i++) {
    const pairs = bitmap[i] - ((bitmap[i] >>> 1) & 0x55);
    const nibbles = (pairs & 0x33) + ((pairs >>> 2) & 0x33);
    count += (nibbles + (nibbles >>> 4)) & 0x0f;
  }
  for (let i = whole * 8; i < length; i++) if (getBit(bitmap, i)) count++;
  return count;
}

/** Copies `length` bits onto bits of `target` that are still clear. A null `source` stands for all ones. */
export function copyBits(
  source: Uint8Array | null,
  from: number,
  target: Uint8Array,
  to: number,
  length: number,
): void {
  const copyOne = (i: number): void => {
    if (source === null || getBit(source, from + i)) setBit(target, to + i);
  };
  let done = 0;
  while (done < length && ((to + done) & 7) !== 0) copyOne(done++);
  const shift = (from + done) & 7;
  for (; done + 8 <= length; done += 8) {
    const at = (from + done) >>> 3;
    let byte = 0xff;
    if (source !== null) byte = shift === 0 ? source[at] : (source[at] | (source[at + 1] << 8)) >>> shift;
    target[(to + done) >>> 3] = byte;
  }
  while (done < length) copyOne(done++);
}
