import { corrupt } from '../errors.js';
import { ROW_INDEX, STRIPE_FOOTER, StreamKind, type StreamName, type StripeInformation } from '../metadata.js';
import type { Message } from '../protobuf.js';
import { ByteStream, type Range, type StreamSource } from './streams.js';

export type RowIndexEntries = NonNullable<Message<typeof ROW_INDEX>['entries']>;

const keyOf = (column: number, kind: number): string => `${column}.${kind}`;

/** A stripe's footer: where each column's streams lie, and how they are encoded. */
export class Stripe {
  readonly timeZone: string | undefined;
  readonly #source: StreamSource;
  readonly #encodings: Message<typeof STRIPE_FOOTER>['encodings'];
  readonly #ranges = new Map<string, Range>();

  constructor(source: StreamSource, stripe: StripeInformation) {
    const end = stripe.offset + stripe.indexLength + stripe.dataLength;
    const footer = source.readMessage(STRIPE_FOOTER, { offset: end, length: stripe.footerLength });
    let { offset } = stripe;
    for (const { column = 0, kind = 0, length = 0 } of footer.streams ?? []) {
      if (length > 0) this.#ranges.set(keyOf(column, kind), { offset, length });
      offset += length;
    }
    if (offset > end) throw corrupt('a stream lies outside its stripe');
    this.#source = source;
    this.#encodings = footer.encodings;
    this.timeZone = footer.timeZone || undefined;
  }

  encodingOf(column: number): { kind: number; dictionarySize: number } {
    const encoding = this.#encodings?.[column];
    if (!encoding || (encoding.kind ?? 0) > 3) throw corrupt('a column has no known encoding');
    return { kind: encoding.kind ?? 0, dictionarySize: encoding.dictionarySize ?? 0 };
  }

  has(column: number, name: StreamName): boolean {
    return this.#ranges.has(keyOf(column, StreamKind[name]));
  }

  /** A stream that is left out is empty. */
  stream(column: number, name: StreamName): ByteStream {
    return new ByteStream(this.#source, this.#rangeOf(column, name));
  }

  rowIndex(column: number): RowIndexEntries {
    return this.#source.readMessage(ROW_INDEX, this.#rangeOf(column, 'rowIndex')).entries ?? [];
  }

  #rangeOf(column: number, name: StreamName): Range {
    return this.#ranges.get(keyOf(column, StreamKind[name])) ?? { offset: 0, length: 0 };
  }
}
