// Reads a pipe in one pass, with a schema that widens when a record asks for it.
import { mapAhead } from '../../backpressure/ordered.js';
import type { Batch, Widening } from '../../columns/batch.js';
import type { Block, BlockReader } from '../../formats/format.js';
import { type Field, sameFields } from '../../schema/types.js';
import { changedField } from '../../schema/widen.js';
import { type BlockEngine, everyColumn, type OpenText } from './block-engine.js';
import type { Decoding } from './block-job.js';
import { type Step, stepsOf } from './pass.js';

/** Bisects `block` for the first record that changes `before.fields`. Its line counts from the start of the block. */
function findWidening(
  reader: BlockReader,
  block: Block,
  layout: unknown,
  before: { evidence: unknown; fields: Field[] },
  after: Field[],
): Required<Pick<Widening, 'column' | 'line'>> {
  let changed = changedField(before.fields, after) ?? after[0];
  let { evidence } = before;
  let line = 1;
  for (let start = 0, low = 0, high = block.bytes.length; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    const part = reader.infer({ bytes: block.bytes.subarray(start, middle), final: false }, layout);
    const merged = reader.merge(evidence, part.evidence);
    const field = changedField(before.fields, reader.conclude(merged).fields);
    if (field) {
      changed = field;
      high = middle;
    } else {
      evidence = merged;
      start += part.consumed;
      line += part.lines;
      low = middle;
    }
  }
  return { column: changed?.name ?? '', line };
}

interface TypedBlock {
  step: Step<unknown>;
  decoding: Decoding;
  widening?: Widening;
}

/** Each block is decoded by the schema that fits it and every block before it. */
export async function* decodeWidening(engine: BlockEngine, text: OpenText): AsyncGenerator<Batch> {
  const { path } = text;
  const decoded = mapAhead(typeBlocks(engine, text), Math.ceil(text.ahead / 2), async (typed) => ({
    ...typed,
    outcome: await engine.decodingOnce(text, typed.decoding)(typed.step.block),
  }));
  for await (const { step, decoding, widening, outcome } of decoded) {
    let consumed = 0;
    for await (const part of stepsOf(outcome, step.linesBefore, engine.decodingOnce(text, decoding))) {
      yield { ...engine.finish(part, decoding.request.fields, path), widening: consumed === 0 ? widening : undefined };
      consumed += part.result.consumed;
    }
    if (consumed !== step.result.consumed) throw new TypeError("a reader's infer() and decode() disagree");
  }
}

async function* typeBlocks(engine: BlockEngine, text: OpenText): AsyncGenerator<TypedBlock> {
  let known: { evidence: unknown; fields: Field[] } | undefined;
  for await (const step of engine.pass(text, engine.inferring(text))) {
    const { block, result, linesBefore } = step;
    if (result.consumed === 0 && (known || !block.final)) {
      engine.buffers.giveBack(block.bytes);
      continue;
    }
    const evidence = engine.merge(known?.evidence, result.evidence);
    const inferred = engine.reader.conclude(evidence);
    const unchanged = known && sameFields(known.fields, inferred.fields) ? known.fields : undefined;
    const fields = unchanged ?? engine.announce(inferred, text.path);
    let widening: Widening | undefined;
    if (known && !unchanged) {
      const { column, line } = findWidening(engine.reader, block, text.layout, known, fields);
      widening = { column, line: linesBefore + line, path: text.path };
    }
    known = { evidence, fields };
    yield { step, decoding: { request: everyColumn(fields), evidence }, widening };
  }
}
