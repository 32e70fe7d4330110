import type { Comparison } from './predicate.js';

/** A value that has no column's type yet. */
export type Literal =
  | { kind: 'null' }
  | { kind: 'boolean'; value: boolean }
  /** Kept as text, so that no digit is lost. `NaN` and `Infinity` are spelt as in JavaScript. */
  | { kind: 'number'; text: string }
  | { kind: 'string'; text: string }
  | { kind: 'bytes'; bytes: Uint8Array }
  /** A date or a timestamp, since 1970 in UTC. */
  | { kind: 'instant'; nanos: bigint }
  | { kind: 'time'; nanos: bigint };

export type Operand =
  | Literal
  | { kind: 'name'; parts: string[] }
  /** A string to Spark and a name to standard SQL. Binding settles which. */
  | { kind: 'doubleQuoted'; text: string };

/** A `where` condition as it was written, not yet checked against a schema. */
export type Expression =
  | { op: 'and' | 'or'; operands: Expression[] }
  | { op: 'not'; operand: Expression }
  | { op: 'compare'; left: Operand; comparison: Comparison | '<=>'; right: Operand }
  | { op: 'in'; subject: Operand; list: Operand[] }
  | { op: 'isNull'; subject: Operand }
  | { op: 'like'; subject: Operand; pattern: string | null };
