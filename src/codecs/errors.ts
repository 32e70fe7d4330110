import { RowraceError } from '../errors.js';

export function damaged(codec: string, detail = 'it does not decompress', cause?: unknown): RowraceError {
  return new RowraceError('CORRUPT_FILE', `the ${codec} data is damaged (${detail}); get a fresh copy`, { cause });
}

export function cutShort(codec: string): RowraceError {
  return new RowraceError('CORRUPT_FILE', `the ${codec} data is cut short; check that all of it was written or copied`);
}
