import type { Column } from '../../../columns/batch.js';
import { locate } from '../../../errors.js';
import { byteWidth, type DataType } from '../../../schema/types.js';
import { corrupt } from '../errors.js';
import { withScratch } from '../kernel.js';
import { recast } from '../stand-ins.js';
import type { Decoder, Slots, StripeContext } from './decoder.js';
import { collectionDecoder, structDecoder, unionDecoder } from './nested.js';
import { byteDecoder, dateDecoder, decimalDecoder, floatDecoder, integerDecoder } from './numbers.js';
import { countOf, RunReader } from './runs.js';
import type { OrcColumn } from './schema.js';
import { narrowSlots, spreadColumn } from './slots.js';
import { bytesDecoder } from './strings.js';
import type { RowIndexEntries } from './stripe.js';
import { timestampDecoder } from './timestamps.js';

function decoderFor(context: StripeContext, column: OrcColumn, type: DataType, members: ColumnReader[]): Decoder {
  const { id } = column;
  switch (type.kind) {
    case 'struct':
      return column.kind === 'union' ? unionDecoder(context, id, members) : structDecoder(members);
    case 'array':
    case 'map':
      return collectionDecoder(context, id, members);
    case 'string':
    case 'binary':
      return bytesDecoder(context, id, type.kind === 'string');
    case 'boolean':
    case 'int8':
      return byteDecoder(context, id, type.kind === 'boolean' ? 'flags' : 'bytes');
    case 'float32':
    case 'float64':
      return floatDecoder(context, id, type);
    case 'decimal':
      return decimalDecoder(context, id, type);
    case 'date':
      return dateDecoder(context, id);
    case 'timestamp':
      return timestampDecoder(context, column, type.unit);
    default:
      return integerDecoder(context, id, type);
  }
}

/** Reads one column of a stripe, and its members, from start to end or from the start of a row group. */
export class ColumnReader {
  readonly #context: StripeContext;
  readonly #column: OrcColumn;
  readonly #depth: number;
  readonly #members: ColumnReader[];
  readonly #present: RunReader | undefined;
  readonly #decoder: Decoder;
  #index: RowIndexEntries | undefined;

  constructor(context: StripeContext, column: OrcColumn, depth = 0) {
    const { stripe, kernel } = context;
    const { id, type, stored = type } = column;
    this.#context = context;
    this.#column = column;
    this.#depth = depth;
    if (stripe.has(id, 'present')) this.#present = new RunReader(kernel, stripe.stream(id, 'present'), 'flags');
    this.#members = this.#located(() => column.children.map((child) => new ColumnReader(context, child, depth + 1)));
    this.#decoder = this.#located(() => decoderFor(context, column, stored, this.#members));
  }

  seek(group: number): void {
    const streams = this.#present ? [this.#present, ...this.#decoder.streams] : this.#decoder.streams;
    if (streams.length > 0) {
      this.#index ??= this.#context.stripe.rowIndex(this.#column.id);
      const positions = (this.#index[group]?.positions ?? []).values();
      const next = (): number => {
        const { done, value } = positions.next();
        if (done) throw corrupt('a row index lacks a position');
        return value;
      };
      for (const stream of streams) stream.seek(next);
    }
    for (const member of this.#members) member.seek(group);
  }

  /** About the bytes that the next `slots` take, of which `entries` have a parent. It stops once past `budget`. */
  measure(slots: number, entries: number, budget: number): number {
    const { type, stored = type } = this.#column;
    const fixed = slots * (Math.max(byteWidth(type), byteWidth(stored)) || 4);
    const { measure } = this.#decoder;
    if (!measure || fixed > budget) return fixed;
    return this.#located(() => {
      const count = this.#present ? countOf(this.#present.peek(entries), 1) : entries;
      return fixed + measure(count, budget - fixed, slots);
    });
  }

  /** Reads slots that have been measured. `parent` says which of them have an entry here. */
  read(parent: Slots): Column {
    const { kernel, memory } = this.#context;
    const { type, stored } = this.#column;
    return this.#located(() =>
      withScratch(kernel, () => {
        const slots = this.#present ? narrowSlots(kernel, parent, this.#present.take(parent.count)) : parent;
        const column = spreadColumn(kernel, stored ?? type, slots, this.#decoder.decode(slots));
        const typed = stored ? recast(column, type) : column;
        return memory?.adopt(typed) ?? typed;
      }),
    );
  }

  /** Errors name the top-level column. */
  #located<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw this.#depth === 1 ? locate(error, { column: this.#column.name }) : error;
    }
  }
}
