import { corruptError, RowraceError } from '../../errors.js';

export function corrupt(fault: string, cause?: unknown): RowraceError {
  return corruptError('the Parquet file', fault, cause);
}

export function encrypted(): RowraceError {
  return new RowraceError('UNSUPPORTED', 'the Parquet file is encrypted; decrypt it with the tool that wrote it');
}
