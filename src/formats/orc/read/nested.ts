// A member has entries only for the slots in which its parent is present.
import type { Column } from '../../../columns/batch.js';
import { RowraceError } from '../../../errors.js';
import { INT } from '../../../schema/types.js';
import { corrupt } from '../errors.js';
import type { ColumnReader } from './column.js';
import { allSlots, type Decoder, type StripeContext, sizeRuns } from './decoder.js';
import { countOf, int32sOf, offsetsOf, RunReader, sumOf } from './runs.js';
import { narrowSlots, spreadColumn } from './slots.js';

function measureAll(members: ColumnReader[], budget: number, slots: number, countIn: (i: number) => number): number {
  let bytes = 0;
  for (let i = 0; i < members.length && bytes <= budget; i++)
    bytes += members[i].measure(slots, countIn(i), budget - bytes);
  return bytes;
}

export function structDecoder(members: ColumnReader[]): Decoder {
  return {
    streams: [],
    measure: (count, budget, slots) => measureAll(members, budget, slots, () => count),
    decode: (slots) => ({ children: members.map((member) => member.read(slots)) }),
  };
}

/** For a list, with its element, or a map, with its key and value. */
export function collectionDecoder(context: StripeContext, id: number, members: ColumnReader[]): Decoder {
  const lengths = sizeRuns(context, id, 'length');
  return {
    streams: [lengths],
    measure(count, budget) {
      const items = sumOf(int32sOf(lengths.peek(count)));
      return measureAll(members, budget, items, () => items);
    },
    decode({ count }) {
      const offsets = offsetsOf(int32sOf(lengths.take(count)));
      const children = members.map((member) => member.read(allSlots(offsets[count])));
      if (children.length === 2 && children[0].nullCount > 0) {
        throw new RowraceError('BAD_VALUE', 'a map has a null key; leave the column out with .select()');
      }
      return { offsets, children };
    },
  };
}

export function unionDecoder({ kernel, stripe }: StripeContext, id: number, variants: ColumnReader[]): Decoder {
  const tagRuns = new RunReader(kernel, stripe.stream(id, 'data'), 'bytes');
  return {
    streams: [tagRuns],
    measure: (count, budget, slots) =>
      4 * slots + measureAll(variants, budget, slots, (i) => countOf(tagRuns.peek(count), i)),
    decode(slots) {
      const tags = tagRuns.take(slots.count);
      if (tags.some((tag) => tag >= variants.length)) throw corrupt('a union has no such variant');
      const members = variants.map((variant, i): Column => {
        const isChosen = tags.map((tag) => Number(tag === i));
        return variant.read(narrowSlots(kernel, slots, isChosen));
      });
      const tag = spreadColumn(kernel, INT, slots, { values: new Uint8Array(new Int32Array(tags).buffer) });
      return { children: [tag, ...members] };
    },
  };
}
