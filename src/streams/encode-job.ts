// What a thread does with one group of rows to be written.
import type { Parcel } from '../backpressure/messages.js';
import type { Batch } from '../columns/batch.js';
import { batchBuffers, buffersOf, freeBuffers } from '../columns/buffers.js';
import type { EncodedGroup, WriterContext, WriterModule } from '../formats/format.js';
import type { OptionValues } from '../options/table.js';
import type { Field } from '../schema/types.js';

export interface EncodeSetup {
  writer: string;
  fields: Field[];
  options: OptionValues;
  context: WriterContext;
}

export interface EncodeMethods {
  /** The batches come without their fields, which are those of the setup. */
  encode(batches: Batch[]): Parcel<EncodedGroup>;
}

export async function createJob({ writer: url, fields, options, context }: EncodeSetup): Promise<EncodeMethods> {
  const module: WriterModule = await import(url);
  const writer = await module.createWriter(fields, options, context);
  return {
    encode(batches) {
      const group = writer.encode(batches.map((batch) => ({ ...batch, fields })));
      const buffers = buffersOf(group.chunks);
      freeBuffers(batches.flatMap(batchBuffers).filter((buffer) => !buffers.includes(buffer)));
      return { value: group, buffers };
    },
  };
}
