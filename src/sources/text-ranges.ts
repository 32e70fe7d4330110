// Which files can be read from the middle: those whose bytes are the very text that their format sees.
import { codecOfBytes, codecOfPath, encodingKey } from '../codecs/names.js';
import { byteOrderMark, wideEncodingOf } from '../codecs/unicode.js';
import type { TextRange } from '../streams/decode/ranges.js';
import type { DecodeOptions } from '../streams/options.js';
import { FileRanges } from './byte-ranges.js';
import type { DataFile } from './file-bytes.js';

const HEAD_BYTES = 4096;

/** The length of the byte order mark, or undefined when the file is compressed or is not UTF-8. */
function textOffset(path: string, head: Buffer, { compression, encoding }: DecodeOptions): number | undefined {
  const codec = compression ?? codecOfBytes(head) ?? codecOfPath(path)?.codec ?? 'none';
  const mark = byteOrderMark(head);
  const encodings = [encoding, mark?.encoding ?? wideEncodingOf(head)];
  const isUtf8 = encodings.every((name) => name === undefined || encodingKey(name) === 'utf8');
  return codec === 'none' && isUtf8 ? (mark?.length ?? 0) : undefined;
}

/** A split for each of the ranges that `cut` finds in the file's text, or else the file whole. */
export async function splitText(
  file: DataFile,
  options: DecodeOptions,
  cut: () => Promise<TextRange[] | undefined>,
): Promise<DataFile[]> {
  const bytes = new FileRanges(file);
  let offset: number | undefined;
  try {
    offset = textOffset(file.path, Buffer.from(bytes.read(0, Math.min(HEAD_BYTES, bytes.size))), options);
  } finally {
    bytes.close();
  }
  if (offset === undefined) return [file];
  const ranges = (await cut()) ?? [];
  // A code page may be detected anywhere in a file. Its text is then longer than its bytes.
  if (ranges.length < 2 || offset + ranges[ranges.length - 1].end !== file.size) return [file];
  return ranges.map((range) => ({
    ...file,
    range: { ...range, start: offset + range.start, end: offset + range.end, version: bytes.version },
  }));
}
