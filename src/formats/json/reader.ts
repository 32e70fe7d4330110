import type { BlockReader } from '../format.js';
import { decodeBlock } from './decode.js';
import { detectedStart, splitIfMultiLine } from './detect.js';
import { splitDocuments } from './documents.js';
import { decodeGuessed } from './guessed.js';
import { concludeSchema, type Evidence, inferBlock, mergeBlocks } from './infer.js';
import { guessWidth, type Layout, lastFrameEnd } from './layout.js';
import type { JsonReadOptions } from './read-options.js';

export function createReader(options: JsonReadOptions): BlockReader<Layout, Evidence> {
  const isMultiLine = options.multiLine || options.recordPath !== undefined;
  const detects = options.detect && !isMultiLine && !options.given.includes('multiLine') && !options.lineSep;
  const split = isMultiLine ? splitDocuments : splitIfMultiLine;
  return {
    kind: 'blocks',
    infersFromRecords: true,
    prepare: isMultiLine || detects ? (chunks) => split(chunks, options) : undefined,
    start(head) {
      const start = detects ? detectedStart(head) : { consumed: 0, lines: 0, layout: { multiLine: isMultiLine } };
      return start && !head.final ? { width: guessWidth(head.bytes), ...start } : start;
    },
    cut: (bytes, layout) => lastFrameEnd(bytes, layout, options),
    infer: (block, layout) => inferBlock(block, layout, options),
    merge: (earlier, later) => mergeBlocks(earlier, later, options),
    conclude: (evidence) => ({ fields: concludeSchema(evidence, options) }),
    decode: (block, layout, request) => decodeBlock(block, layout, request, options),
    decodeGuessed: (block, layout, request, guess) => decodeGuessed(block, layout, request, guess, options),
  };
}
