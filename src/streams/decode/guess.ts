import type { BlockReader } from '../../formats/format.js';
import { type Field, sameFields } from '../../schema/types.js';

/** The evidence of the first records, and the schema concluded from it. */
export interface Guess {
  evidence: unknown;
  fields: Field[];
}

/** Whether decoding under `guess` gives what decoding under `evidence` would. */
export function bearsOut(reader: BlockReader, guess: Guess, evidence: unknown): boolean {
  if (!sameFields(guess.fields, reader.conclude(evidence).fields)) return false;
  return reader.decodesAlike?.(guess.evidence, evidence) ?? true;
}

/** Whether `guess` still holds with the evidence of some `later` records. */
export function survives(reader: BlockReader, guess: Guess, later: unknown): boolean {
  return bearsOut(reader, guess, reader.merge(guess.evidence, later));
}
