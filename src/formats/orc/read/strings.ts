import { isAscii, isUtf8 } from 'node:buffer';
import type { DenseValues } from '../../columnar/dense.js';
import { notText, overLimit } from '../../columnar/errors.js';
import { corrupt } from '../errors.js';
import { withScratch } from '../kernel.js';
import { Encoding } from '../metadata.js';
import { type Decoder, type StripeContext, sizeRuns } from './decoder.js';
import { int32sOf, offsetsOf, sumOf } from './runs.js';

function checkText(values: Uint8Array, offsets: Int32Array): void {
  if (isAscii(values)) return;
  let isValid = isUtf8(values);
  for (let i = 0; isValid && offsets[i] < values.length; i++) isValid = (values[offsets[i]] & 0xc0) !== 0x80;
  if (!isValid) throw notText();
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
function loadDictionary(context: StripeContext, id: number, isText: boolean): DenseValues {
  const { kernel, stripe, options } = context;
  const reserve = (bytes: number): void => {
    context.dictionaryBytes += bytes;
    if (context.dictionaryBytes > options.maxDictionaryBytes) {
      throw overLimit(
        `a stripe's dictionaries hold at least ${context.dictionaryBytes} bytes`,
        'maxDictionaryBytes',
        options.maxDictionaryBytes,
      );
    }
  };
  const { dictionarySize } = stripe.encodingOf(id);
  // While it is loaded, an entry has a length, and an offset both here and in the kernel.
  reserve(12 * dictionarySize);
  const lengths = int32sOf(sizeRuns(context, id, 'length').take(dictionarySize));
  const size = sumOf(lengths);
  reserve(size);
  const data = kernel.alloc(size);
  const offsets = offsetsOf(lengths);
  const values = kernel.bytes.subarray(data, data + size);
  stripe.stream(id, 'dictionaryData').readInto(values);
  if (isText) checkText(values, offsets);
  return { data, offsets: kernel.put(offsets), count: dictionarySize, width: 0 };
}

function dictionaryDecoder(context: StripeContext, id: number, isText: boolean): Decoder {
  const { kernel } = context;
  const dictionary = loadDictionary(context, id, isText);
  const indexRuns = sizeRuns(context, id, 'data');
  const sizeOf = (indexes: number, count: number): number => {
    const size = kernel.exports.gatheredBytes(dictionary.offsets, dictionary.count, indexes, count);
    if (size < 0) throw corrupt('a value is not in its dictionary');
    return size;
  };
  return {
    streams: [indexRuns],
    measure: (count) => withScratch(kernel, () => sizeOf(kernel.put(indexRuns.peek(count)), count)),
    decode({ count }) {
      const indexes = kernel.put(indexRuns.take(count));
      const size = sizeOf(indexes, count);
      const [values, offsets] = [kernel.alloc(size), kernel.alloc(4 * count + 4)];
      kernel.exports.gatherStrings(dictionary.data, dictionary.offsets, indexes, count, values, offsets);
      return { values: kernel.copyOut(values, size), offsets: int32sOf(kernel.copyOut(offsets, 4 * count + 4)) };
    },
  };
}

export function bytesDecoder(context: StripeContext, id: number, isText: boolean): Decoder {
  const { kind } = context.stripe.encodingOf(id);
  const usesDictionary = kind === Encoding.dictionary || kind === Encoding.dictionaryV2;
  return (usesDictionary ? dictionaryDecoder : directDecoder)(context, id, isText);
}
