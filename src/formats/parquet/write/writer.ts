import { readFileSync } from 'node:fs';
import type { Batch } from '../../../columns/batch.js';
import type { Field } from '../../../schema/types.js';
import { Kernel } from '../../../wasm/kernel.js';
import { Output } from '../../columnar/output.js';
import type { EncodedGroup, Writer, WriterContext } from '../../format.js';
import { loadPageCodec } from '../compression.js';
import type { ParquetWriteOptions } from '../format.js';
import type { ParquetKernel } from '../kernel.js';
import { Codec } from '../metadata.js';
import { encode, encodeEach } from '../thrift.js';
import { arrowKeys } from './arrow-key.js';
import { EncodedSummaries, type GroupSummary, ParquetAssembler } from './assembler.js';
import { bloomFilterLeaves } from './bloom-filter.js';
import { type ChunkSettings, ChunkSummary, writeChunk } from './chunk.js';
import { type Leaf, layOutSchema } from './schema.js';
import { sparkKeys } from './spark-keys.js';

const DEFAULT_GROUP_BYTES = 128 << 20;

/** What Spark puts in the name of a part file. */
const CODEC_EXTENSIONS = {
  none: '',
  snappy: '.snappy',
  gzip: '.gz',
  zstd: '.zstd',
  brotli: '.br',
  lz4: '.lz4hadoop',
  lz4_raw: '.lz4raw',
};

const { version } = JSON.parse(readFileSync(new URL('../../../../package.json', import.meta.url), 'utf8'));

export async function createWriter(
  fields: Field[],
  options: ParquetWriteOptions,
  context: WriterContext,
): Promise<Writer<GroupSummary>> {
  const { elements, leaves } = layOutSchema(fields, options.outputTimestampType);
  const bloomFiltered = bloomFilterLeaves(leaves, options.bloomFilterColumns ?? []);
  const settings = { options, bloomFiltered, codec: await loadPageCodec(Codec[options.compression]) };
  return {
    group: {
      rows: options.rowGroupRows,
      bytes: options.rowGroupBytes ?? Math.min(DEFAULT_GROUP_BYTES, context.groupBytesLimit),
    },
    extension: `${CODEC_EXTENSIONS[options.compression]}.parquet`,
    encode: (batches) => encodeRowGroup(leaves, batches, settings),
    assemble: () =>
      new ParquetAssembler({
        version: 1,
        schema: elements,
        keyValues: [...sparkKeys(fields), ...arrowKeys(fields, leaves)],
        // parquet-java ignores the statistics of strings unless this has its form.
        createdBy: `rowrace version ${version} (build release)`,
        columnOrders: leaves.map(() => ({ byType: {} })),
      }),
  };
}

function encodeRowGroup(leaves: Leaf[], batches: Batch[], settings: ChunkSettings): EncodedGroup<GroupSummary> {
  const [output, bloomFilters] = [new Output(), new Output()];
  const summaries = encodeEach(ChunkSummary, leaves, (leaf) =>
    Kernel.use('parquet', (kernel: ParquetKernel) => writeChunk(kernel, leaf, batches, settings, output, bloomFilters)),
  );
  const rows = batches.reduce((sum, batch) => sum + batch.rows, 0);
  return {
    chunks: [...output.finish(), ...bloomFilters.finish()],
    summary: { rows, compressedSize: output.size, columns: encode(EncodedSummaries, summaries) },
  };
}
