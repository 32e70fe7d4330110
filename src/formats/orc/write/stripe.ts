import type { Batch, Column } from '../../../columns/batch.js';
import { Output } from '../../columnar/output.js';
import type { EncodedGroup } from '../../format.js';
import { ROW_INDEX, STRIPE_FOOTER, StreamKind, type StripeInformation } from '../metadata.js';
import { encode } from '../protobuf.js';
import { writeChunks } from './chunks.js';
import { type ColumnSettings, type WrittenColumn, writeColumn } from './column.js';
import type { Node } from './schema.js';
import { mergeStatistics, type Statistics, storeStatistics } from './statistics.js';

export interface StripeSettings extends ColumnSettings {
  /** The rows in a row group, or 0 for no index. */
  stride: number;
}

export interface StripeSummary {
  stripe: Omit<StripeInformation, 'offset'>;
  /** By column id. */
  statistics: Statistics[];
}

function rowIndexOf({ node, streams, statistics }: WrittenColumn): Uint8Array {
  const entries = streams.positions.map((positions, group) => ({
    positions,
    statistics: storeStatistics(node.type, statistics[group]),
  }));
  return encode(ROW_INDEX, { entries });
}

function asStruct({ type }: Node, { rows, columns }: Batch): Column {
  const values = new Uint8Array(0);
  return { type, length: rows, nullCount: 0, validity: null, values, offsets: null, children: columns };
}

export function encodeStripe(root: Node, batches: Batch[], settings: StripeSettings): EncodedGroup<StripeSummary> {
  const rows = batches.reduce((sum, batch) => sum + batch.rows, 0);
  const stride = settings.stride || rows;
  const starts = Array.from({ length: Math.ceil(rows / stride) + 1 }, (_, group) => Math.min(rows, group * stride));
  const [index, data] = [new Output(), new Output()];
  const parts = batches.map((batch) => asStruct(root, batch));
  const columns = writeColumn(root, parts, starts, data, settings);
  const dataLength = data.size;

  const indexStreams = (settings.stride > 0 ? columns : []).map((column) => {
    const before = index.size;
    writeChunks(index, rowIndexOf(column), settings);
    return { kind: StreamKind.rowIndex, column: column.node.id, length: index.size - before };
  });
  const dataStreams = columns.flatMap(({ node, streams }) =>
    streams.written.map((stream) => ({ ...stream, column: node.id })),
  );
  const footer = encode(STRIPE_FOOTER, {
    streams: [...indexStreams, ...dataStreams],
    encodings: columns.map(({ streams }) => streams.encoding),
    timeZone: 'GMT',
  });
  writeChunks(data, footer, settings);

  return {
    chunks: [...index.finish(), ...data.finish()],
    summary: {
      stripe: { indexLength: index.size, dataLength, footerLength: data.size - dataLength, rows },
      statistics: columns.map(({ statistics }) => statistics.reduce(mergeStatistics)),
    },
  };
}
