import { type ErrorCode, RowraceError } from '../errors.js';

export const EXIT = { done: 0, failed: 1, usage: 2, malformed: 3 };

const USAGE_CODES: ErrorCode[] = ['BAD_USAGE', 'BAD_OPTION', 'BAD_FILTER', 'BAD_SCHEMA'];

export function exitCodeOf(error: unknown): number {
  return error instanceof RowraceError && USAGE_CODES.includes(error.code) ? EXIT.usage : EXIT.failed;
}

export function usageError(reason: string): RowraceError {
  return new RowraceError('BAD_USAGE', reason);
}
