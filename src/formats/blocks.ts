import type { Block, BlockProgress } from './format.js';

/** The block without the records that a `decode` which paused has left. */
export function consumedPart(block: Block, { paused, consumed }: BlockProgress): Block {
  return paused ? { bytes: block.bytes.subarray(0, consumed), final: true } : block;
}
