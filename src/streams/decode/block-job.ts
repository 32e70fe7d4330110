// What a thread does with one block of text.
import { type PackedError, type Parcel, packError } from '../../backpressure/messages.js';
import type { Batch } from '../../columns/batch.js';
import { batchBuffers } from '../../columns/buffers.js';
import type { Block, BlockProgress, BlockReader, Decoded, DecodeRequest, ReaderModule } from '../../formats/format.js';
import type { OptionValues } from '../../options/table.js';
import { survives } from './guess.js';

/** What to decode, and the evidence that its schema was inferred from. */
export interface Decoding {
  request: DecodeRequest;
  evidence?: unknown;
}

export interface BlockSetup {
  reader: string;
  options: OptionValues;
  decoding?: Decoding;
}

export interface BlockTask {
  block: Block;
  layout: unknown;
  /** Replaces that of the setup. */
  decoding?: Decoding;
}

/** The rows of a block under a guess. They are of use only if the guess `holds` with the block's `evidence`. */
export type Drafted = Decoded & { evidence: unknown; holds: boolean };

/** The block comes back, also after a failure: it may have been cut wrongly, and is then read again. */
export type BlockOutcome<Result> = { block: Block } & ({ result: BlockProgress & Result } | { failure: PackedError });

export interface BlockMethods {
  infer(task: BlockTask): Parcel<BlockOutcome<{ evidence: unknown }>>;
  /** Infers from the first `share` of the block, and claims to have consumed it all. */
  sample(task: BlockTask & { share: number }): Parcel<BlockOutcome<{ evidence: unknown }>>;
  /** The batch has no fields, which the caller knows. */
  decode(task: BlockTask): Parcel<BlockOutcome<Decoded>>;
  /** As `decode`, where the evidence of the setup is only a guess. */
  draft(task: BlockTask): Parcel<BlockOutcome<Drafted>>;
}

function attempt<Result extends { batch?: Batch }>(
  block: Block,
  work: () => BlockProgress & Result,
): Parcel<BlockOutcome<Result>> {
  const buffers = [block.bytes.buffer as ArrayBuffer];
  try {
    const result = work();
    return { value: { block, result }, buffers: result.batch ? [...buffers, ...batchBuffers(result.batch)] : buffers };
  } catch (error) {
    return { value: { block, failure: packError(error) }, buffers };
  }
}

export async function createJob(setup: BlockSetup): Promise<BlockMethods> {
  const module: ReaderModule = await import(setup.reader);
  const reader = (await module.createReader(setup.options)) as BlockReader;
  return {
    infer: ({ block, layout }) =>
      attempt<{ evidence: unknown; batch?: never }>(block, () => reader.infer(block, layout)),
    sample: ({ block, layout, share }) =>
      attempt<{ evidence: unknown; batch?: never }>(block, () => {
        const { length } = block.bytes;
        for (let size = Math.ceil(length * share); ; size *= 2) {
          const result = reader.infer(
            size < length ? { bytes: block.bytes.subarray(0, size), final: false } : block,
            layout,
          );
          if (result.consumed > 0 || size >= length) return { ...result, consumed: length };
        }
      }),
    decode: ({ block, layout, decoding = setup.decoding as Decoding }) =>
      attempt(block, () => {
        const result = reader.decode(block, layout, decoding.request, decoding.evidence);
        return { ...result, batch: { ...result.batch, fields: [] } };
      }),
    draft: ({ block, layout }) =>
      attempt(block, () => {
        const { request, evidence } = setup.decoding as Decoding;
        const result = (reader as Required<BlockReader>).decodeGuessed(block, layout, request, evidence);
        // A bad record would have to be reported, and that cannot be taken back.
        const holds =
          !result.batch.malformed?.length && survives(reader, { evidence, fields: request.fields }, result.evidence);
        return { holds, ...result, batch: { ...result.batch, fields: [], malformed: undefined } };
      }),
  };
}
