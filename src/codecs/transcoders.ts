// Between strings and the bytes of an encoding, replacing nothing.
import { StringDecoder } from 'node:string_decoder';
import { quote, RowraceError } from '../errors.js';
import { codePages, encodingKey } from './names.js';

/** What a decoder gives for bytes that mean nothing: a lone surrogate, which no valid text holds. */
export const INVALID = /\p{Surrogate}/u;
const INVALID_MARK = '\udc00';

/** Takes chunks that may end inside a character. */
export interface Decoder {
  write(bytes: Buffer): string;
  end(): string;
}

/** A decoder of whole units of `width` bytes, given each run of them as a copy that it may change. */
function inUnits(width: number, decode: (units: Buffer) => string, finish = (): string => ''): Decoder {
  let carried: Buffer = Buffer.alloc(0);
  return {
    write(bytes: Buffer): string {
      const joined = Buffer.concat([carried, bytes]);
      const whole = joined.length - (joined.length % width);
      carried = joined.subarray(whole);
      return decode(joined.subarray(0, whole));
    },
    end: () => (finish() !== '' || carried.length > 0 ? INVALID_MARK : ''),
  };
}

function utf16Decoder(littleEndian: boolean): Decoder {
  const pairs = new StringDecoder('utf16le');
  return inUnits(
    2,
    (units) => pairs.write(littleEndian ? units : units.swap16()),
    () => pairs.end(),
  );
}

function utf32Decoder(littleEndian: boolean): Decoder {
  return inUnits(4, (units) => {
    if (!littleEndian) units.swap32();
    // UTF-16 is never the longer of the two, so it is written over what has been read.
    let end = 0;
    for (let at = 0; at < units.length; at += 4) {
      const point = units.readUInt32LE(at);
      if (point > 0x10ffff || point >> 11 === 0xd800 >> 11) {
        end = units.writeUInt16LE(INVALID_MARK.charCodeAt(0), end);
      } else if (point > 0xffff) {
        end = units.writeUInt16LE(0xd7c0 + (point >> 10), end);
        end = units.writeUInt16LE(0xdc00 + (point & 0x3ff), end);
      } else {
        end = units.writeUInt16LE(point, end);
      }
    }
    return units.toString('utf16le', 0, end);
  });
}

export function decoderFor(encoding: string): Decoder {
  const key = encodingKey(encoding);
  if (key.startsWith('utf16')) return utf16Decoder(key.endsWith('le'));
  if (key.startsWith('utf32')) return utf32Decoder(key.endsWith('le'));
  const decoder = codePages().getDecoder(key as never);
  const mark = (text = ''): string => text.replaceAll('\ufffd', INVALID_MARK);
  return { write: (bytes: Buffer) => mark(decoder.write(bytes)), end: () => mark(decoder.end()) };
}

/** The encoder throws for a character that `encoding` lacks. */
export function encoderFor(encoding: string): (text: string) => Uint8Array {
  const key = encodingKey(encoding);
  const library = codePages();
  if (key.startsWith('utf')) return (text) => library.encode(text, key.replace(/\d$/, '$&be'));
  const readBack = (bytes: Buffer): string => library.decode(bytes, key, { stripBOM: false });
  const isLacking = (character: string): boolean =>
    character === '\ufffd' ? key !== 'gb18030' : readBack(library.encode(character, key)) !== character;
  return (text) => {
    const bytes = library.encode(text, key);
    if (readBack(bytes) === text && !text.includes('\ufffd')) return bytes;
    const lacking = [...new Set(text)].find(isLacking);
    if (lacking === undefined) return bytes;
    const point = (lacking.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0');
    const reason = `${quote(lacking)} (U+${point}) cannot be written in ${encoding}; set option encoding=UTF-8`;
    throw new RowraceError('BAD_VALUE', reason);
  };
}
