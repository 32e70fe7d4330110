// In CSV a binary is its own bytes, as Spark reads it, except that `\xNN` stands for any byte, as in DuckDB. Writing
// escapes the backslash and all but printable ASCII, so the file stays valid text and every value comes back.
import type { Column } from '../../columns/batch.js';
import { byteWidth, STRING } from '../../schema/types.js';
import { lengthSlot, SPAN_BYTES, type Spans } from '../parse/spans.js';

const BACKSLASH = 0x5c;
const LETTER_X = 0x78;
const ESCAPE_BYTES = 4;
const HEX_DIGITS = Buffer.from('0123456789ABCDEF');
/** The value of each byte as a hexadecimal digit, or -1. */
const HEX_VALUES = Int8Array.from({ length: 256 }, (_, byte) => HEX_DIGITS.indexOf(byte > 0x60 ? byte - 0x20 : byte));

function isPlain(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f && byte !== BACKSLASH;
}

/** A column of binaries, of fixed size or not, as strings. */
export function escapeBinaries(column: Column): Column {
  const { values: bytes, offsets: ends, length } = column;
  const width = byteWidth(column.type);
  const values = new Uint8Array(bytes.length * ESCAPE_BYTES);
  const offsets = new Int32Array(length + 1);
  for (let row = 0, at = 0, out = 0; row < length; row++) {
    for (const end = ends ? ends[row + 1] : at + width; at < end; at++) {
      const byte = bytes[at];
      if (isPlain(byte)) values[out++] = byte;
      else {
        values[out++] = BACKSLASH;
        values[out++] = LETTER_X;
        values[out++] = HEX_DIGITS[byte >> 4];
        values[out++] = HEX_DIGITS[byte & 15];
      }
    }
    offsets[row + 1] = out;
  }
  return { ...column, type: STRING, values: values.subarray(0, offsets[length]), offsets };
}

/** New spans, of the bytes that `texts` stand for. */
export function unescapeBinaries(texts: Spans): Spans {
  const { kernel, count } = texts;
  let total = 0;
  for (let row = 0; row < count; row++) total += Math.max(0, kernel.int32s[lengthSlot(texts, row)]);
  const spans = { kernel, count, address: kernel.alloc(count * SPAN_BYTES) };
  let out = kernel.alloc(total);
  const { bytes, int32s } = kernel;
  for (let row = 0; row < count; row++) {
    const start = out;
    const length = int32s[lengthSlot(texts, row)];
    for (let at = int32s[lengthSlot(texts, row) - 1], end = at + length; at < end; ) {
      const mayEscape = bytes[at] === BACKSLASH && bytes[at + 1] === LETTER_X && at + ESCAPE_BYTES <= end;
      const escaped = mayEscape ? (HEX_VALUES[bytes[at + 2]] << 4) | HEX_VALUES[bytes[at + 3]] : -1;
      bytes[out++] = escaped < 0 ? bytes[at] : escaped;
      at += escaped < 0 ? 1 : ESCAPE_BYTES;
    }
    int32s[lengthSlot(spans, row) - 1] = start;
    int32s[lengthSlot(spans, row)] = length < 0 ? length : out - start;
  }
  return spans;
}
