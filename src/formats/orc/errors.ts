import { RowraceError } from '../../errors.js';

/** The error for a file that breaks the format's rules. */
export function corrupt(fault: string): RowraceError {
  return new RowraceError('CORRUPT_FILE', `the ORC file is damaged: ${fault}; get a fresh copy of it`);
}

export function overLimit(what: string, option: string, limit: number): RowraceError {
  return new RowraceError(
    'LIMIT_EXCEEDED',
    `${what} is over the limit of option ${option}=${limit}; raise it, unless the file is damaged`,
  );
}
