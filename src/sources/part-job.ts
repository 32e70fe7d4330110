// What a thread does with one row group or stripe.
import type { Parcel } from '../backpressure/messages.js';
import type { Batch } from '../columns/batch.js';
import { batchBuffers } from '../columns/buffers.js';
import type { FooterReader, ReaderModule } from '../formats/format.js';
import type { OptionValues } from '../options/table.js';
import { FileRanges } from './byte-ranges.js';
import type { DataFile } from './file-bytes.js';

const BATCH_BYTES = 1 << 20;

export interface PartMethods {
  read(task: { file: DataFile; version: string; part: unknown }): AsyncGenerator<Parcel<Batch>>;
}

export async function createJob(setup: { reader: string; options: OptionValues }): Promise<PartMethods> {
  const module: ReaderModule = await import(setup.reader);
  const reader = (await module.createReader(setup.options)) as FooterReader;
  return {
    async *read({ file, version, part }) {
      const ranges = new FileRanges(file, version);
      try {
        for await (const batch of reader.read(ranges, part, BATCH_BYTES)) {
          yield { value: batch, buffers: batchBuffers(batch) };
        }
      } finally {
        ranges.close();
      }
    },
  };
}
