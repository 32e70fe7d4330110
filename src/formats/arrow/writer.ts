// apache-arrow encodes the metadata. Columns are already in Arrow's layout, so a body is their buffers end to end.
import { MetadataVersion, type Schema } from 'apache-arrow';
import { FileBlock, Footer } from 'apache-arrow/ipc/metadata/file';
import { BodyCompression, BufferRegion, FieldNode, Message, RecordBatch } from 'apache-arrow/ipc/metadata/message';
import { toArrowSchema } from '../../columns/arrow/to-arrow.js';
import type { Batch, Column } from '../../columns/batch.js';
import { aligned } from '../../columns/buffers.js';
import type { OptionValues } from '../../options/table.js';
import { type Field, isNested } from '../../schema/types.js';
import type { FileAssembler, Writer } from '../format.js';
import { bufferCompressor, COMPRESSION_TYPES } from './compression.js';
import type { arrowWriteOptions } from './format.js';
import { CONTINUATION, MAGIC } from './messages.js';

/** The size of each message's metadata, with its prefix. Each chunk is one message. */
type Summary = number[];

const NO_BYTES = new Uint8Array(0);
const PREFIX_BYTES = 8;

const words = (...values: number[]): Uint8Array => new Uint8Array(Int32Array.from(values).buffer);
const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);

export async function createWriter(
  fields: Field[],
  { stream, compression }: OptionValues<typeof arrowWriteOptions>,
): Promise<Writer<Summary>> {
  const compress = compression === 'none' ? undefined : await bufferCompressor(compression);
  const codec = compression === 'none' ? null : new BodyCompression(COMPRESSION_TYPES[compression]);

  const encodeBatch = ({ columns, rows }: Batch): Uint8Array => {
    const nodes: FieldNode[] = [];
    const plain: Uint8Array[] = [];
    for (const column of columns) flatten(column, nodes, plain);
    const buffers = compress ? plain.map(compress) : plain;
    let bodyBytes = 0;
    const regions = buffers.map(({ length }) => {
      const region = new BufferRegion(bodyBytes, length);
      bodyBytes += aligned(length);
      return region;
    });
    return frame(Message.from(new RecordBatch(rows, nodes, regions, codec), bodyBytes), buffers);
  };

  return {
    extension: stream ? '.arrows' : '.arrow',
    encode(batches) {
      const chunks = batches.map(encodeBatch);
      return { chunks, summary: chunks.map(({ buffer }) => PREFIX_BYTES + new Int32Array(buffer)[1]) };
    },
    assemble: () => assembler(toArrowSchema(fields), stream),
  };
}

/** Lists a column's nodes and buffers, parents first. */
function flatten(column: Column, nodes: FieldNode[], buffers: Uint8Array[]): void {
  const { type, length, nullCount, validity, offsets, values, children } = column;
  nodes.push(new FieldNode(length, nullCount));
  if (type.kind === 'null') return;
  buffers.push(validity ?? NO_BYTES);
  if (offsets) buffers.push(new Uint8Array(offsets.buffer, offsets.byteOffset, offsets.byteLength));
  if (!isNested(type)) buffers.push(values);
  if (type.kind === 'map') {
    // In Arrow a struct of entries lies between a map and its keys and values.
    nodes.push(new FieldNode(children[0].length, 0));
    buffers.push(NO_BYTES);
  }
  for (const child of children) flatten(child, nodes, buffers);
}

function frame(message: Message, body: Uint8Array[] = []): Uint8Array {
  const metadata = Message.encode(message);
  const framed = new Uint8Array(PREFIX_BYTES + aligned(metadata.length) + message.bodyLength);
  let at = 0;
  for (const part of [words(CONTINUATION, aligned(metadata.length)), metadata, ...body]) {
    framed.set(part, at);
    at += aligned(part.length);
  }
  return framed;
}

function assembler(schema: Schema, stream: boolean): FileAssembler<Summary> {
  const blocks: FileBlock[] = [];
  let position = 0;
  return {
    begin() {
      const start = [...(stream ? [] : [ascii(`${MAGIC}\0\0`)]), frame(Message.from(schema))];
      for (const { length } of start) position += length;
      return start;
    },
    add({ chunks, summary }) {
      for (const [i, { length }] of chunks.entries()) {
        if (!stream) blocks.push(new FileBlock(summary[i], length - summary[i], position));
        position += length;
      }
      return chunks;
    },
    end() {
      const endMark = words(CONTINUATION, 0);
      if (stream) return [endMark];
      const footer = Footer.encode(new Footer(schema, MetadataVersion.V5, blocks, []));
      return [endMark, footer, words(footer.length), ascii(MAGIC)];
    },
  };
}
