import { corruptError, RowraceError } from '../../errors.js';

export function corrupt(fault: string, cause?: unknown): RowraceError {
  return corruptError('the Arrow data', fault, cause);
}

export function checkSize(what: string, size: number, limit: number): void {
  if (!(size >= 0)) throw corrupt(`${what} has a negative size`);
  if (size <= limit) return;
  const advice = `if the data is Arrow and not damaged, set option maxMessageBytes=${size}`;
  throw new RowraceError('LIMIT_EXCEEDED', `${what} has ${size} bytes, over the limit of ${limit}; ${advice}`);
}

/** Runs a step of apache-arrow, which meets bad input with any kind of error. */
export function guarded<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    if (error instanceof RowraceError) throw error;
    if (!String(error).includes('Unrecognized type')) throw corrupt('its metadata does not fit its buffers', error);
    const reason = 'a column has a type that is not read here, such as a list view or run-end encoding; cast it first';
    throw new RowraceError('UNSUPPORTED', reason, { cause: error });
  }
}
