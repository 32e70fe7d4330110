// The types of a draft: guessed from the start of the input, and checked against the evidence of all of it.
import { isUtf8 } from 'node:buffer';
import type { BlockReader, Inferred } from '../../formats/format.js';
import { type Field, sameFields } from '../../schema/types.js';
import { type Draft, WITHDRAWN } from '../draft.js';
import type { RawInput } from './bytes.js';

/** Of a smaller input, the second pass costs less than a wrong guess would. */
export const WORTH_GUESSING_BYTES = 8 << 20;
const TAIL_BYTES = 64 << 10;

/** The evidence of the first records, and the schema concluded from it. */
export interface Guess {
  evidence: unknown;
  fields: Field[];
}

/** Whether decoding under `guess` gives what decoding under `evidence` would. */
function bearsOut(reader: BlockReader, guess: Guess, evidence: unknown): boolean {
  if (!sameFields(guess.fields, reader.conclude(evidence).fields)) return false;
  return reader.decodesAlike?.(guess.evidence, evidence) ?? true;
}

/** Whether `guess` still holds with the evidence of some `later` records. */
export function survives(reader: BlockReader, guess: Guess, later: unknown): boolean {
  return bearsOut(reader, guess, reader.merge(guess.evidence, later));
}

/**
 * Whether the last records already contradict `guess`, as totals, a grown id or a new key would. It is there that a wrong
 * guess costs most. The tail is cut blindly, so it may only advise; that of a compressed file is not text and says nothing.
 */
export function tailContradicts(reader: BlockReader, guess: Guess, input: RawInput, layout: unknown): boolean {
  const tail = input.tail?.(TAIL_BYTES) ?? new Uint8Array(0);
  const start = reader.cut(tail.subarray(0, tail.length >> 1), layout);
  const bytes = tail.subarray(start);
  if (start === 0 || !isUtf8(bytes)) return false;
  return !survives(reader, guess, reader.infer({ bytes, final: true }, layout).evidence);
}

/** Joins the evidence of inputs that are read side by side, in their order, as a pass of inference would. */
export class GuessCheck {
  readonly #reader: BlockReader;
  readonly #guess: Guess;
  readonly #draft: Draft;
  readonly #inputs: number;
  readonly #announce: (inferred: Inferred) => void;
  readonly #early = new Map<number, unknown>();
  #evidence: unknown;
  #begun = 0;
  #joined = 0;

  constructor(reader: BlockReader, guess: Guess, draft: Draft, inputs: number, announce: (all: Inferred) => void) {
    this.#reader = reader;
    this.#guess = guess;
    this.#draft = draft;
    this.#inputs = inputs;
    this.#announce = announce;
  }

  /** Called as each input is begun. Gives the function that takes all its evidence. */
  begin(): (evidence: unknown) => void {
    const position = this.#begun++;
    return (evidence) => {
      this.#early.set(position, evidence);
      for (; this.#early.has(this.#joined); this.#early.delete(this.#joined++)) {
        const later = this.#early.get(this.#joined);
        this.#evidence = this.#joined === 0 ? later : this.#reader.merge(this.#evidence, later);
      }
      if (this.#joined < this.#inputs) return;
      if (!bearsOut(this.#reader, this.#guess, this.#evidence)) throw WITHDRAWN;
      this.#announce(this.#reader.conclude(this.#evidence));
      this.#draft.verify();
    };
  }
}
