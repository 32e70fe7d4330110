import { RowraceError } from '../../errors.js';

/** The error for a file that passes the limit which `option` sets. */
export function overLimit(fault: string, option: string, limit: number): RowraceError {
  return new RowraceError(
    'LIMIT_EXCEEDED',
    `${fault}, more than option ${option}=${limit} allows; raise it if you trust the file`,
  );
}

export function notText(): RowraceError {
  return new RowraceError('BAD_VALUE', 'a string is not valid UTF-8; read its bytes with option stringAsBinary=true');
}
