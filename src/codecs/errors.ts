import { corruptError, RowraceError } from '../errors.js';

export function corrupt(codec: string, fault = 'it does not decompress', cause?: unknown): RowraceError {
  return corruptError(`the ${codec} data`, fault, cause);
}

export function cutShort(codec: string): RowraceError {
  return new RowraceError('CORRUPT_FILE', `the ${codec} data is cut short; check that all of it was written or copied`);
}

export function tooLarge(codec: string, what: string, size: number, limit: number): RowraceError {
  return new RowraceError(
    'LIMIT_EXCEEDED',
    `the ${codec} data needs a ${what} of ${size} bytes, over the limit of ${limit}; ` +
      `if it is not damaged, set option maxCompressionWindow=${size}`,
  );
}

export function needsDictionary(codec: string): RowraceError {
  return new RowraceError(
    'UNSUPPORTED',
    `the ${codec} data needs a dictionary; decompress it with the ${codec} command`,
  );
}
