import { shareThread } from '../../backpressure/job.js';
import type { Batch } from '../../columns/batch.js';
import type { DecodeRequest, Format, Input, StreamReader } from '../../formats/format.js';
import type { Field } from '../../schema/types.js';
import type { DecodeOptions } from '../options.js';
import { type Notes, plainBytes, type RawInput, textBytes } from './bytes.js';
import type { Decoder, Guard } from './decoder.js';
import { afterLines, RangeDivider, type TextRange } from './ranges.js';

/** Runs a StreamReader on the calling thread. */
export class StreamDecoder implements Decoder {
  readonly #reader: StreamReader;
  readonly #rangeBytes: number;
  readonly #open: (input: RawInput) => Input & { chunks: AsyncGenerator<Uint8Array> };

  constructor(format: Format, reader: StreamReader, options: DecodeOptions, notes: Notes) {
    this.#reader = reader;
    this.#rangeBytes = options.maxPartitionBytes;
    this.#open = (input) => ({
      path: input.path,
      tail: input.tail,
      chunks: format.text
        ? textBytes(input, options, notes, undefined, format.declaredEncoding)
        : plainBytes(input, options),
      warn: (warning) => notes.warn({ path: input.path, ...warning }),
    });
  }

  async infer(inputs: RawInput[], guard: Guard): Promise<Field[]> {
    const open = this.#open;
    const usable = new Set(inputs);
    let current: RawInput | undefined;
    async function* openEach(): AsyncGenerator<Input> {
      for (current of usable) {
        const input = open(current);
        try {
          yield input;
        } finally {
          await input.chunks.return(undefined);
        }
      }
    }
    for (;;) {
      const opened = openEach();
      try {
        return await this.#reader.infer(opened);
      } catch (error) {
        guard(error, current?.path);
        if (!current || !usable.delete(current)) throw error;
      } finally {
        await opened.return(undefined);
      }
    }
  }

  async *read(raw: RawInput, request?: DecodeRequest): AsyncGenerator<Batch> {
    const input = this.#open(raw);
    const linesBefore = raw.range?.linesBefore ?? 0;
    try {
      for await (const batch of this.#reader.read(input, request)) {
        for (const record of batch.malformed ?? []) {
          record.path ??= raw.path;
          record.line += linesBefore;
        }
        yield batch;
        await shareThread();
      }
    } catch (error) {
      throw afterLines(error, linesBefore);
    } finally {
      const closed = input.chunks.return(undefined).catch(() => {});
      if (raw.size !== undefined) await closed;
    }
  }

  async ranges(raw: RawInput): Promise<TextRange[] | undefined> {
    if (!this.#reader.measure) return undefined;
    const divider = new RangeDivider(this.#rangeBytes, { consumed: 0, lines: 0 });
    const { chunks } = this.#open(raw);
    try {
      for await (const records of this.#reader.measure(chunks)) divider.add(records);
    } finally {
      await chunks.return(undefined);
    }
    return divider.ranges;
  }

  async close(): Promise<void> {}
}
