// Tells the Unicode encodings apart by the start of a text.

/** UTF-32LE comes first, since its mark starts with that of UTF-16LE. */
const MARKS: [encoding: string, hex: string][] = [
  ['UTF-32LE', 'fffe0000'],
  ['UTF-32BE', '0000feff'],
  ['UTF-16LE', 'fffe'],
  ['UTF-16BE', 'feff'],
  ['UTF-8', 'efbbbf'],
];

const SAMPLE_BYTES = 4096;

export function byteOrderMark(head: Buffer): { encoding: string; length: number } | undefined {
  const start = head.toString('hex', 0, 4);
  const mark = MARKS.find(([, hex]) => start.startsWith(hex));
  return mark && { encoding: mark[0], length: mark[1].length / 2 };
}

function unitsOf(bytes: Buffer, width: number, order: 'LE' | 'BE'): number[] {
  return Array.from({ length: Math.floor(bytes.length / width) }, (_, i) =>
    bytes[`readUInt${order}`](i * width, width),
  );
}

function isUtf32(units: number[]): boolean {
  return units.length > 0 && units.every((unit) => unit > 0 && unit <= 0x10ffff);
}

/**
 * Separators, digits and line ends are ASCII in any language, so many units have a high byte of zero and few a low
 * one. UTF-8 with NULs in it differs in having line feeds that are no unit of their own.
 */
function isUtf16(units: number[]): boolean {
  const count = (test: (unit: number) => boolean): number => units.filter(test).length;
  const ascii = count((unit) => unit > 0 && unit < 128);
  const lowZeros = count((unit) => (unit & 0xff) === 0);
  const lineFeeds = count((unit) => unit === 0x0a);
  const halfLineFeeds = count((unit) => unit >> 8 === 0x0a || (unit & 0xff) === 0x0a) - lineFeeds;
  return ascii >= Math.max(2, units.length / 10) && lowZeros * 4 < ascii && halfLineFeeds <= lineFeeds;
}

/** The form of UTF-16 or UTF-32 that a text with no byte order mark is in, judged by where its zero bytes lie. */
export function wideEncodingOf(head: Buffer): string | undefined {
  const sample = head.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0)) return undefined;
  for (const order of ['LE', 'BE'] as const) {
    if (isUtf32(unitsOf(sample, 4, order))) return `UTF-32${order}`;
    if (isUtf16(unitsOf(sample, 2, order))) return `UTF-16${order}`;
  }
  return undefined;
}
