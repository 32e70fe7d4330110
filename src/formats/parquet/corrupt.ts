import { RowraceError } from '../../errors.js';

/** The error for a file that breaks the format's rules. */
export function corrupt(fault: string, cause?: unknown): RowraceError {
  return new RowraceError('CORRUPT_FILE', `the Parquet file is damaged: ${fault}; get a fresh copy of it`, { cause });
}
