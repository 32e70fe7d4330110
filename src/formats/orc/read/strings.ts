import { isAscii, isUtf8 } from 'node:buffer';
import { RowraceError } from '../../../errors.js';
import { corrupt, overLimit } from '../errors.js';
import { Encoding } from '../metadata.js';
import { type Decoder, type StripeContext, sizeRuns } from './decoder.js';
import { int32sOf, offsetsOf, sumOf } from './runs.js';

function checkText(values: Uint8Array, offsets: Int32Array): void {
  if (isAscii(values)) return;
  let isValid = isUtf8(values);
  for (let i = 0; isValid && offsets[i] < values.length; i++) isValid = (values[offsets[i]] & 0xc0) !== 0x80;
  if (!isValid) throw new RowraceError('BAD_VALUE', 'a string is not valid UTF-8; set option stringAsBinary=true');
}

function directDecoder(context: StripeContext, id: number, isText: boolean): Decoder {
  const data = context.stripe.stream(id, 'data');
  const lengths = sizeRuns(context, id, 'length');
  return {
    streams: [data, lengths],
    measure: (count) => sumOf(int32sOf(lengths.peek(count))),
    decode({ count }) {
      const offsets = offsetsOf(int32sOf(lengths.take(count)));
      const values = data.read(offsets[count]);
      if (isText) checkText(values, offsets);
      return { values, offsets };
    },
  };
}

/** Puts a column's dictionary in the kernel for as long as the stripe is read. */
function loadDictionary(
  context: StripeContext,
  id: number,
  isText: boolean,
): { data: number; offsets: number; lengths: Int32Array } {
  const { kernel, stripe, options } = context;
  const reserve = (bytes: number): void => {
    context.dictionaryBytes += bytes;
    if (context.dictionaryBytes > options.maxDictionaryBytes) {
      throw overLimit("the size of a stripe's dictionaries", 'maxDictionaryBytes', options.maxDictionaryBytes);
    }
  };
  const { dictionarySize } = stripe.encodingOf(id);
  // An entry has a length, and an offset both here and in the kernel.
  reserve(12 * dictionarySize);
  const lengths = int32sOf(sizeRuns(context, id, 'length').take(dictionarySize));
  const size = sumOf(lengths);
  reserve(size);
  const data = kernel.alloc(size);
  const offsets = offsetsOf(lengths);
  const values = kernel.bytes.subarray(data, data + size);
  stripe.stream(id, 'dictionaryData').readInto(values);
  if (isText) checkText(values, offsets);
  return { data, offsets: kernel.put(offsets), lengths };
}

function totalLength(lengths: Int32Array, indexes: Int32Array): number {
  let total = 0;
  for (let i = 0; i < indexes.length; i++) {
    if (indexes[i] >= lengths.length) throw corrupt('a value is not in its dictionary');
    total += lengths[indexes[i]];
  }
  return total;
}

function dictionaryDecoder(context: StripeContext, id: number, isText: boolean): Decoder {
  const { kernel } = context;
  const dictionary = loadDictionary(context, id, isText);
  const indexRuns = sizeRuns(context, id, 'data');
  return {
    streams: [indexRuns],
    measure: (count) => totalLength(dictionary.lengths, int32sOf(indexRuns.peek(count))),
    decode({ count }) {
      const indexes = int32sOf(indexRuns.take(count));
      const size = totalLength(dictionary.lengths, indexes);
      const [values, offsets] = [kernel.alloc(size), kernel.alloc(4 * count + 4)];
      kernel.exports.gatherStrings(dictionary.data, dictionary.offsets, kernel.put(indexes), count, values, offsets);
      return { values: kernel.copyOut(values, size), offsets: int32sOf(kernel.copyOut(offsets, 4 * count + 4)) };
    },
  };
}

export function bytesDecoder(context: StripeContext, id: number, isText: boolean): Decoder {
  const { kind } = context.stripe.encodingOf(id);
  const usesDictionary = kind === Encoding.dictionary || kind === Encoding.dictionaryV2;
  return (usesDictionary ? dictionaryDecoder : directDecoder)(context, id, isText);
}
