import { RowraceError } from '../../../errors.js';
import { julianToGregorianDays } from '../../../schema/datetime/calendar.js';
import { formatType } from '../../../schema/ddl.js';
import { byteWidth, type DataType } from '../../../schema/types.js';
import { corrupt } from '../errors.js';
import { type Decoder, integerRuns, type StripeContext } from './decoder.js';
import { int32sOf, RunReader } from './runs.js';

const MAX_VARINT_BYTES = 19;
const CUT_SHORT = 1;

function copyingFrom(runs: RunReader): Decoder {
  return { streams: [runs], decode: ({ count }) => ({ values: runs.take(count).slice() }) };
}

export function byteDecoder({ stripe, kernel }: StripeContext, id: number, format: 'flags' | 'bytes'): Decoder {
  return copyingFrom(new RunReader(kernel, stripe.stream(id, 'data'), format));
}

export function integerDecoder(context: StripeContext, id: number, type: DataType): Decoder {
  return copyingFrom(integerRuns(context, id, 'data', { signed: true, width: byteWidth(type) }));
}

export function dateDecoder(context: StripeContext, id: number): Decoder {
  const runs = integerRuns(context, id, 'data', { signed: true, width: 4 });
  if (!context.hybridCalendar) return copyingFrom(runs);
  return {
    streams: [runs],
    decode({ count }) {
      const days = int32sOf(runs.take(count)).slice();
      for (let i = 0; i < count; i++) days[i] = julianToGregorianDays(days[i]);
      return { values: new Uint8Array(days.buffer) };
    },
  };
}

export function floatDecoder({ stripe }: StripeContext, id: number, type: DataType): Decoder {
  const data = stripe.stream(id, 'data');
  return { streams: [data], decode: ({ count }) => ({ values: data.read(count * byteWidth(type)) }) };
}

export function decimalDecoder(context: StripeContext, id: number, type: DataType & { kind: 'decimal' }): Decoder {
  const { kernel, stripe } = context;
  const data = stripe.stream(id, 'data');
  const scales = integerRuns(context, id, 'secondary', { signed: true, width: 4 });
  return {
    streams: [data, scales],
    decode({ count }) {
      const scalesAt = kernel.put(scales.take(count));
      const bytes = data.peek(count * MAX_VARINT_BYTES).subarray(0, count * MAX_VARINT_BYTES);
      const at = kernel.put(bytes);
      const out = kernel.alloc(16 * count);
      const status = kernel.exports.decodeDecimals(
        at,
        at + bytes.length,
        scalesAt,
        count,
        type.precision,
        type.scale,
        out,
      );
      if (status === CUT_SHORT) throw corrupt('a stream ends before its last value');
      if (status !== 0) {
        const advice = 'the file is damaged, or is from Hive 0.12 or before and needs option legacyDecimalScale';
        throw new RowraceError('BAD_VALUE', `a value does not fit ${formatType(type)}; ${advice}`);
      }
      data.consume(kernel.exports.inputPosition() - at);
      return { values: kernel.copyOut(out, 16 * count) };
    },
  };
}
