// What the rest of rowrace needs of a format that is read from start to end, whichever kind of reader it has.
import type { Batch } from '../../columns/batch.js';
import type { DecodeRequest } from '../../formats/format.js';
import type { Field } from '../../schema/types.js';
import type { Draft } from '../draft.js';
import type { RawInput } from './bytes.js';
import type { TextRange } from './ranges.js';

export interface Decoder {
  /** What `infer` concluded from. Without it, the fields of a request are the user's. */
  evidence?: unknown;
  /** Reads as much of `inputs` as their schema needs. `guard` wraps the work on each, and may swallow its failure. */
  infer(inputs: RawInput[], guard: Guard): Promise<Field[]>;
  /** Guesses the schema from the ends of `inputs` and opens `draft`, if that seems worth it. `read` then checks the guess. */
  guess?(inputs: RawInput[], draft: Draft): Promise<Field[] | undefined>;
  /** With no `request`, the schema is inferred on the way and may widen. */
  read(input: RawInput, request?: DecodeRequest): AsyncIterable<Batch>;
  /** Cuts the text of a file into ranges of about `maxPartitionBytes`, if its format can be read in parts. */
  ranges(input: RawInput, fields: Field[]): Promise<TextRange[] | undefined>;
  close(): Promise<void>;
}

/** Throws `error` with its path, unless the options say to skip such a file. */
export type Guard = (error: unknown, path: string | undefined) => void;
