import type { BlockReader } from '../format.js';
import { decodeBlock } from './decode.js';
import { concludeSchema, type Evidence, inferBlock, mergeBlocks } from './infer.js';
import { type Layout, lastFrameEnd } from './layout.js';
import type { JsonOptions } from './read-options.js';

export function createReader(options: JsonOptions): BlockReader<Layout, Evidence> {
  return {
    kind: 'blocks',
    infersFromRecords: true,
    start: () => ({ consumed: 0, lines: 0, layout: { multiLine: false } }),
    cut: (bytes, layout) => lastFrameEnd(bytes, layout, options),
    infer: (block, layout) => inferBlock(block, layout, options),
    merge: (earlier, later) => mergeBlocks(earlier, later, options),
    conclude: (evidence) => ({ fields: concludeSchema(evidence, options) }),
    decode: (block, layout, request) => decodeBlock(block, layout, request, options),
  };
}
