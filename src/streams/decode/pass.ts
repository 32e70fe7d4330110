// One pass over a text. Its blocks are cut at a guess and worked on in parallel; here the guesses are checked in order.
import { unpackError } from '../../backpressure/messages.js';
import { mapAhead } from '../../backpressure/ordered.js';
import type { Block, BlockProgress } from '../../formats/format.js';
import type { BlockOutcome } from './block-job.js';
import { BLOCK_BYTES, type BlockBuffers } from './buffers.js';
import { afterLines } from './ranges.js';

/** The result of a block that is known to start where a record starts. */
export interface Step<Result> {
  block: Block;
  result: BlockProgress & Result;
  /** The lines of the input that come before the block. */
  linesBefore: number;
}

interface Pass<Result> {
  blocks: AsyncIterable<Block>;
  linesBefore: number;
  ahead: number;
  buffers: BlockBuffers;
  work(block: Block): Promise<BlockOutcome<Result>>;
}

/** The result of a block, or its failure with the line counted from the start of the input. */
function resultOf<Result>(outcome: BlockOutcome<Result>, linesBefore: number): BlockProgress & Result {
  if ('result' in outcome) return outcome.result;
  throw afterLines(unpackError(outcome.failure), linesBefore);
}

/** The step of a block, and then of its rest for as long as the reader pauses. */
export async function* stepsOf<Result>(
  outcome: BlockOutcome<Result>,
  linesBefore: number,
  work: Pass<Result>['work'],
): AsyncGenerator<Step<Result>> {
  for (;;) {
    const { block } = outcome;
    const result = resultOf(outcome, linesBefore);
    const rest = result.paused ? block.bytes.slice(result.consumed) : undefined;
    yield { block, result, linesBefore };
    if (!rest) return;
    linesBefore += result.lines;
    outcome = await work({ bytes: rest, final: block.final });
  }
}

/** Trying a long record again only when it has grown by a share keeps the time linear. A small share saves memory. */
function retrySize(unfinishedBytes: number): number {
  if (unfinishedBytes <= BLOCK_BYTES) return 0;
  return unfinishedBytes * (unfinishedBytes < 24 * BLOCK_BYTES ? 2 : 1.25);
}

/** The caller gives each step's block back to `buffers`. */
export async function* runPass<Result>({
  blocks,
  linesBefore,
  ahead,
  buffers,
  work,
}: Pass<Result>): AsyncGenerator<Step<Result>> {
  let unfinished: Uint8Array[] = [];
  let unfinishedBytes = 0;
  let retryAt = 0;
  let lines = linesBefore;
  for await (let outcome of mapAhead(blocks, ahead, work)) {
    if (unfinishedBytes > 0) {
      const { bytes, final } = outcome.block;
      unfinished.push(bytes);
      unfinishedBytes += bytes.length;
      if (!final && unfinishedBytes < retryAt) continue;
      const joined = buffers.take(unfinishedBytes);
      for (let i = 0, at = 0; i < unfinished.length; i++) {
        joined.set(unfinished[i], at);
        at += unfinished[i].length;
        buffers.giveBack(unfinished[i]);
      }
      outcome = await work({ bytes: joined, final });
    }
    for await (const step of stepsOf(outcome, lines, work)) {
      unfinished = step.result.paused ? [] : [step.block.bytes.slice(step.result.consumed)];
      lines += step.result.lines;
      yield step;
    }
    unfinishedBytes = unfinished[0].length;
    retryAt = retrySize(unfinishedBytes);
  }
}
