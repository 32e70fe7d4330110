// Reads the inputs of a draft: guesses their types from the first block, and checks that against the evidence of all.
import { isUtf8 } from 'node:buffer';
import type { Batch } from '../../columns/batch.js';
import type { BlockReader, DecodeRequest } from '../../formats/format.js';
import type { Field } from '../../schema/types.js';
import { type Draft, WITHDRAWN } from '../draft.js';
import { type BlockEngine, selectedFields } from './block-engine.js';
import { type Notes, type RawInput, totalSize } from './bytes.js';
import { bearsOut, type Guess, survives } from './guess.js';

/** Of a smaller input, the second pass costs too little to be worth a risk. */
const WORTH_GUESSING_BYTES = 8 << 20;
const TAIL_BYTES = 64 << 10;
const NO_NOTES: Notes = { warn() {}, detected() {} };

/** Examines the first block. The workers are still starting, so that is done here. */
async function sample(
  engine: BlockEngine,
  input: RawInput,
): Promise<{ consumed: number; evidence: unknown; layout: unknown }> {
  const { blocks, layout, close } = await engine.open(input, { notes: NO_NOTES });
  try {
    const { value: block } = await blocks[Symbol.asyncIterator]().next();
    return { layout, ...engine.reader.infer(block, layout) };
  } finally {
    await close();
  }
}

/**
 * Whether the last records already contradict `guess`, as totals, a grown id or a new key would. It is there that a wrong
 * guess costs most. The tail is cut blindly, so it may only advise; that of a compressed file is not text and says nothing.
 */
function tailContradicts(reader: BlockReader, guess: Guess, input: RawInput, layout: unknown): boolean {
  const tail = input.tail?.(TAIL_BYTES) ?? new Uint8Array(0);
  const start = reader.cut(tail.subarray(0, tail.length >> 1), layout);
  const bytes = tail.subarray(start);
  return start > 0 && isUtf8(bytes) && !survives(reader, guess, reader.infer({ bytes, final: true }, layout).evidence);
}

export class Drafter {
  readonly #engine: BlockEngine;
  readonly #guess: Guess;
  readonly #inputs: RawInput[];
  readonly #draft: Draft;
  /** The evidence of the inputs that ended before their turn, by position. It is joined in order, as inference joins it. */
  readonly #early = new Map<number, unknown>();
  #evidence: unknown;
  #begun = 0;
  #joined = 0;

  private constructor(engine: BlockEngine, guess: Guess, inputs: RawInput[], draft: Draft) {
    this.#engine = engine;
    this.#guess = guess;
    this.#inputs = inputs;
    this.#draft = draft;
  }

  /** Opens `draft`, unless a guess seems not worth making. */
  static async open(engine: BlockEngine, inputs: RawInput[], draft: Draft): Promise<Drafter | undefined> {
    const [{ reader }, bytes, last] = [engine, totalSize(inputs), inputs[inputs.length - 1]];
    if (!reader.decodeGuessed || !reader.infersFromRecords || bytes < WORTH_GUESSING_BYTES) return undefined;
    engine.expectWork(bytes);
    const first = await sample(engine, inputs[0]);
    const guess = { evidence: first.evidence, fields: reader.conclude(first.evidence).fields };
    const { layout } = inputs.length === 1 ? first : await sample(engine, last);
    if (first.consumed === 0 || tailContradicts(reader, guess, last, layout)) return undefined;
    draft.open();
    return new Drafter(engine, guess, inputs, draft);
  }

  get fields(): Field[] {
    return this.#guess.fields;
  }

  /** Every input must be read, and they must be begun in order. */
  async *read(input: RawInput, request: DecodeRequest): AsyncGenerator<Batch> {
    const [engine, position, fields] = [this.#engine, this.#begun++, selectedFields(request)];
    if (input.path !== this.#inputs[position]?.path) throw WITHDRAWN;
    const text = await engine.open(input, { width: request.fields.length });
    let evidence: unknown;
    try {
      for await (const step of engine.pass(text, engine.drafting(text, { request, evidence: this.#guess.evidence }))) {
        if (!step.result.holds) throw WITHDRAWN;
        evidence = engine.merge(evidence, step.result.evidence);
        yield engine.finish(step, fields, text.path);
      }
    } finally {
      await text.close();
    }
    this.#join(position, evidence);
  }

  #join(position: number, evidence: unknown): void {
    const [engine, inputs] = [this.#engine, this.#inputs];
    this.#early.set(position, evidence);
    for (; this.#early.has(this.#joined); this.#early.delete(this.#joined++)) {
      this.#evidence = engine.merge(this.#evidence, this.#early.get(this.#joined));
    }
    if (this.#joined < inputs.length) return;
    if (!bearsOut(engine.reader, this.#guess, this.#evidence)) throw WITHDRAWN;
    engine.announce(engine.reader.conclude(this.#evidence), inputs.length === 1 ? inputs[0].path : undefined);
    this.#draft.verify();
  }
}
