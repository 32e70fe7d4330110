import type { Scalar } from '../columns/scalar.js';
import type { DataType } from '../schema/types.js';

/** A column, or a member of a struct column, by the exact names that lead to it. */
export interface ColumnRef {
  path: string[];
  type: DataType;
}

/** The operators that compare two values. */
export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';

/**
 * A `where` expression bound to a schema. Each value is exactly of its column's type and never null: binding rewrites
 * `id < 1.5` as `id <= 1`, and `id = NULL` as a constant. Nulls follow SQL's three-valued logic. Order is Spark's:
 * strings by their UTF-8 bytes, NaN equal to itself and above every number, -0 equal to 0.
 */
export type Predicate =
  | { op: 'and' | 'or'; operands: Predicate[] }
  | { op: 'not'; operand: Predicate }
  | { op: 'constant'; value: boolean | null }
  | { op: 'compare'; column: ColumnRef; comparison: Comparison; value: Scalar }
  | { op: 'compareColumns'; column: ColumnRef; comparison: Comparison; other: ColumnRef }
  | { op: 'in'; column: ColumnRef; values: Scalar[] }
  | { op: 'isNull'; column: ColumnRef }
  /** `%` is any text and `_` any one character; a backslash makes the next character plain. */
  | { op: 'like'; column: ColumnRef; pattern: string };

/** What is known of a column over some rows: a file, a row group, a page or a partition. Unknowns are left out. */
export interface ColumnStatistics {
  /** Bounds on the values that are neither null nor NaN. They need not be values that occur. */
  min?: Scalar;
  max?: Scalar;
  /** False only when no row is null. */
  hasNulls?: boolean;
  /** False only when every row is null. */
  hasValues?: boolean;
  /** False only when no row is NaN. */
  hasNaNs?: boolean;
  /** A bloom filter: false only when no row holds `value`. */
  mightContain?(value: Scalar): boolean;
}
