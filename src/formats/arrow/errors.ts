import { RowraceError } from '../../errors.js';

export function damaged(detail: string, cause?: unknown): RowraceError {
  return new RowraceError('CORRUPT_FILE', `the Arrow data is damaged (${detail}); get a fresh copy`, { cause });
}

export function checkSize(what: string, size: number, limit: number): void {
  if (!(size >= 0)) throw damaged(`${what} has a negative size`);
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
    if (!String(error).includes('Unrecognized type')) throw damaged('its metadata does not fit its buffers', error);
    const reason = 'a column has a type that is not read here, such as a list view or run-end encoding; cast it first';
    throw new RowraceError('UNSUPPORTED', reason, { cause: error });
  }
}
