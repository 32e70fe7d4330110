import { Output } from '../../columnar/output.js';
import type { EncodedGroup, FileAssembler } from '../../format.js';
import {
  Calendar,
  COMPRESSIONS,
  type Compression,
  FOOTER,
  MAGIC,
  METADATA,
  POSTSCRIPT,
  STRIPE_STATISTICS,
  type StoredStatistics,
  type StoredType,
  type StripeInformation,
  WriterVersion,
} from '../metadata.js';
import { encode } from '../protobuf.js';
import { writeChunks } from './chunks.js';
import type { Node } from './schema.js';
import { mergeStatistics, type Statistics, storeStatistics } from './statistics.js';
import type { StripeSettings, StripeSummary } from './stripe.js';

/** No registered writer has this id, so readers assume none of their known faults. */
const WRITER_ID = 0x7272;

interface FileLayout {
  nodes: Node[];
  types: StoredType[];
  compression: Compression;
  settings: StripeSettings;
}

export class OrcAssembler implements FileAssembler<StripeSummary> {
  readonly #layout: FileLayout;
  readonly #stripes: StripeInformation[] = [];
  /** Each stripe's entry of the metadata. Messages that follow one another join their lists. */
  readonly #metadata: Uint8Array[] = [];
  #statistics: Statistics[];
  #size = MAGIC.length;

  constructor(layout: FileLayout) {
    this.#layout = layout;
    this.#statistics = layout.nodes.map(() => ({ count: 0, hasNull: false }));
  }

  begin(): Uint8Array[] {
    return [new TextEncoder().encode(MAGIC)];
  }

  add({ chunks, summary: { stripe, statistics } }: EncodedGroup<StripeSummary>): Uint8Array[] {
    this.#stripes.push({ ...stripe, offset: this.#size });
    this.#size += stripe.indexLength + stripe.dataLength + stripe.footerLength;
    this.#metadata.push(
      encode(METADATA, { stripes: [encode(STRIPE_STATISTICS, { columns: this.#store(statistics) })] }),
    );
    this.#statistics = this.#statistics.map((before, id) => mergeStatistics(before, statistics[id]));
    return chunks;
  }

  end(): Uint8Array[] {
    const { types, compression, settings } = this.#layout;
    const output = new Output();
    writeChunks(output, Buffer.concat(this.#metadata), settings);
    const metadataLength = output.size;
    const footer = encode(FOOTER, {
      headerLength: MAGIC.length,
      contentLength: this.#size,
      stripes: this.#stripes,
      types,
      rows: this.#statistics[0].count,
      statistics: this.#store(this.#statistics),
      rowIndexStride: settings.stride,
      writer: WRITER_ID,
      calendar: Calendar.proleptic,
      softwareVersion: 'rowrace',
    });
    writeChunks(output, footer, settings);
    const postscript = encode(POSTSCRIPT, {
      footerLength: output.size - metadataLength,
      compression: COMPRESSIONS.indexOf(compression),
      blockSize: settings.blockSize,
      version: [0, 12],
      metadataLength,
      writerVersion: WriterVersion.utcStatistics,
      magic: MAGIC,
    });
    output.write(postscript);
    output.write(Uint8Array.of(postscript.length));
    return output.finish();
  }

  #store(statistics: Statistics[]): StoredStatistics[] {
    return this.#layout.nodes.map(({ id, type }) => storeStatistics(type, statistics[id]));
  }
}
