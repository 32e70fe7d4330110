import { RowraceError } from '../../errors.js';

/** The error for a file that breaks the format's rules. */
export function corrupt(fault: string, cause?: unknown): RowraceError {
  return new RowraceError('CORRUPT_FILE', `the Parquet file is damaged: ${fault}; get a fresh copy of it`, { cause });
}

/** The error for a file that passes the limit which `option` sets. */
export function overLimit(fault: string, option: string, limit: number): RowraceError {
  return new RowraceError(
    'LIMIT_EXCEEDED',
    `${fault}, more than option ${option}=${limit} allows; raise it if you trust the file`,
  );
}

export function encrypted(): RowraceError {
  return new RowraceError('UNSUPPORTED', 'the Parquet file is encrypted; decrypt it with the tool that wrote it');
}
