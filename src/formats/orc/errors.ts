import { corruptError, type RowraceError } from '../../errors.js';

export function corrupt(fault: string): RowraceError {
  return corruptError('the ORC file', fault);
}
