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
  /** Only the first batch has its fields, which those after it share. */
  read(task: { file: DataFile; version: string; part: unknown }): AsyncGenerator<Parcel<Batch>>;
}

export async function createJob(setup: { reader: string; options: OptionValues }): Promise<PartMethods> {
  const module: ReaderModule = await import(setup.reader);
  const reader = (await module.createReader(setup.options)) as FooterReader;
  return {
    async *read({ file, version, part }) {
      const ranges = new FileRanges(file, version);
      try {
        let isFirst = true;
        for await (const batch of reader.read(ranges, part, BATCH_BYTES)) {
          yield { value: isFirst ? batch : { ...batch, fields: [] }, buffers: batchBuffers(batch) };
          isFirst = false;
        }
      } finally {
        ranges.close();
      }
    },
  };
}
