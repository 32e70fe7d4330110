import { loadBlockCodec } from '../../../codecs/blocks.js';
import type { Field } from '../../../schema/types.js';
import type { Writer, WriterContext } from '../../format.js';
import { MAX_BLOCK_BYTES, type OrcWriteOptions } from '../format.js';
import { OrcAssembler } from './assembler.js';
import { layOutSchema } from './schema.js';
import { encodeStripe, type StripeSummary } from './stripe.js';

const DEFAULT_STRIPE_BYTES = 64 << 20;
const DEFAULT_STRIPE_ROWS = 120_000;
/** A column's values are widened to 64 bits and encoded within a kernel's 2 GiB. */
const MAX_STRIPE_ROWS = 30_000_000;

export async function createWriter(
  fields: Field[],
  options: OrcWriteOptions,
  context: WriterContext,
): Promise<Writer<StripeSummary>> {
  const { compression, stripeSize, stripeRows = stripeSize ? MAX_STRIPE_ROWS : DEFAULT_STRIPE_ROWS } = options;
  const { nodes, types } = layOutSchema(fields);
  const settings = {
    codec: compression === 'none' ? undefined : await loadBlockCodec(compression === 'zlib' ? 'deflate' : compression),
    blockSize: Math.min(options.compressionBlockSize, MAX_BLOCK_BYTES),
    aligned: compression === 'zlib' || compression === 'zstd' || compression === 'brotli',
    dictionaryThreshold: options.dictionaryKeyThreshold,
    stride: options.rowIndexStride,
  };
  return {
    group: {
      rows: Math.min(stripeRows, MAX_STRIPE_ROWS),
      bytes: stripeSize ?? Math.min(DEFAULT_STRIPE_BYTES, context.groupBytesLimit),
    },
    extension: compression === 'none' ? '.orc' : `.${compression}.orc`,
    encode: (batches) => encodeStripe(nodes[0], batches, settings),
    assemble: () => new OrcAssembler({ nodes, types, compression, settings }),
  };
}
