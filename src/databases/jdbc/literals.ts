// The parts of SQL text that dialects have in common.
import { isDate } from 'node:util/types';
import { bufferOf } from '../../columns/buffers.js';
import type { Scalar } from '../../columns/scalar.js';
import { RowraceError } from '../../errors.js';
import { likeParts } from '../../filter/like.js';
import { scalarText } from '../../rows/text.js';
import { type DataType, isInteger } from '../../schema/types.js';

export function hexOf(bytes: Uint8Array): string {
  return bufferOf(bytes).toString('hex');
}

export function isExactNumber(type: DataType): boolean {
  return isInteger(type) || type.kind === 'decimal';
}

/** `2024-01-31` or `2024-01-31 03:04:05.5`, in UTC. Undefined outside the years 1 to 9999, where SQL has no standard. */
export function standardDatetime(value: Scalar, type: DataType): string | undefined {
  const text = scalarText(value, type);
  return /^(?!0000)\d{4}-/.test(text) ? text : undefined;
}

/** One of option params, for a driver that has no boolean and would print a Date in the process's zone. */
export function plainParam(value: unknown): unknown {
  if (isDate(value))
    return value
      .toISOString()
      .replace('T', ' ')
      .replace(/(\.000)?Z$/, '');
  if (typeof value === 'boolean') return Number(value);
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (typeof value !== 'object' || value === null) return value ?? null;
  throw new RowraceError('BAD_OPTION', 'option params takes strings, numbers, booleans, dates, bytes and null');
}

/** A pattern in which `!` makes the next character plain. */
export function likePattern(pattern: string): string {
  return likeParts(pattern)
    .map((part) => (typeof part === 'string' ? part.replace(/[!%_]/g, '!$&') : part.wildcard))
    .join('');
}
