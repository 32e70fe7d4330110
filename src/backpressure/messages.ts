// What the main thread and a worker say to each other.
import { type ErrorCode, type ErrorDetails, RowraceError } from '../errors.js';

/** A value, and the buffers of it that move to the other thread instead of being copied. */
export interface Parcel<Value> {
  value: Value;
  buffers: ArrayBuffer[];
}

/** A set of tasks: the object that `createJob(setup)`, exported by `module`, makes on each thread that runs them. */
export interface JobRecipe {
  module: string;
  setup: unknown;
}

export interface JobModule {
  createJob(setup: unknown): Promise<Record<string, (input: unknown) => unknown>>;
}

export type Request =
  /** Calls a method. With `stream`, the method gives an async iterator, which is kept under that number and advanced. */
  | { kind: 'call'; job: number; recipe?: JobRecipe; method: string; input: unknown; stream?: number }
  | { kind: 'next' | 'return'; stream: number };

/** Every request is answered, in order. An iterator that has ended answers with no value. */
export interface Reply {
  value?: unknown;
  error?: PackedError;
}

/** An error as it survives `structuredClone`, which would strip a RowraceError of its class and its fields. */
export type PackedError = { code: ErrorCode; reason: string; details: ErrorDetails } | { foreign: unknown };

function cloneable(error: unknown): unknown {
  return error instanceof Error || error === undefined ? error : String(error);
}

export function packError(error: unknown): PackedError {
  if (!(error instanceof RowraceError)) return { foreign: cloneable(error) };
  const { code, reason, path, line, row, column, cause } = error;
  return { code, reason, details: { path, line, row, column, cause: cloneable(cause) } };
}

export function unpackError(packed: PackedError): unknown {
  return 'foreign' in packed ? packed.foreign : new RowraceError(packed.code, packed.reason, packed.details);
}
