/** What went wrong, for programs to branch on. `docs/errors.md` describes each. */
export type ErrorCode =
  | 'ALREADY_EXISTS'
  | 'BAD_FILTER'
  | 'BAD_OPTION'
  | 'BAD_SCHEMA'
  | 'BAD_USAGE'
  | 'BAD_VALUE'
  | 'CLUSTER_ERROR'
  | 'CORRUPT_FILE'
  | 'DATABASE_ERROR'
  | 'IO_ERROR'
  | 'LIMIT_EXCEEDED'
  | 'MALFORMED_RECORD'
  | 'MISSING_DEPENDENCY'
  | 'NOT_FOUND'
  | 'SCHEMA_CHANGED'
  | 'SCHEMA_MISMATCH'
  | 'UNSAFE_OVERWRITE'
  | 'UNSUPPORTED'
  | 'WORKER_FAILED';

/** Where a failure lies, and what led to it. */
export interface ErrorDetails {
  path?: string;
  /** The line of a text input, from 1. */
  line?: number;
  /** The row of a stream of rows, from 1. */
  row?: number;
  /** A column's name. */
  column?: string;
  cause?: unknown;
}

/**
 * Every failure of rowrace's own. The message is the position followed by the `reason`, which says what to try.
 * A reason names an option as `option key=value` and a builder call as `.schema()`; the command line turns both
 * into its flags.
 */
export class RowraceError extends Error {
  override readonly name = 'RowraceError';
  readonly code: ErrorCode;
  /** The message without the position. */
  declare readonly reason: string;
  declare readonly path?: string;
  declare readonly line?: number;
  declare readonly row?: number;
  declare readonly column?: string;

  /** A connector may bring another copy of this package, and its errors count too. */
  static override [Symbol.hasInstance](value: unknown): value is RowraceError {
    return value instanceof Error && value.name === 'RowraceError' && 'reason' in value;
  }

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    super(describePosition(details) + reason, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    Object.defineProperty(this, 'reason', { value: reason });
    for (const key of ['path', 'line', 'row', 'column'] as const) {
      if (details[key] !== undefined) Object.assign(this, { [key]: details[key] });
    }
  }
}

function describePosition({ path, line, row, column }: ErrorDetails): string {
  const parts: string[] = [];
  if (path !== undefined) parts.push(printable(path));
  if (line !== undefined) parts.push(`line ${line}`);
  if (row !== undefined) parts.push(`row ${row}`);
  if (column !== undefined) parts.push(`column ${quote(column)}`);
  return parts.length > 0 ? `${parts.join(', ')}: ` : '';
}

/** Adds the parts of a position that a RowraceError lacks. Other errors pass through. */
export function locate(error: unknown, position: ErrorDetails): unknown {
  if (!(error instanceof RowraceError)) return error;
  return new RowraceError(error.code, error.reason, { ...position, ...error, cause: error.cause });
}

const SYSTEM_ADVICE: Record<string, string> = {
  ENOENT: 'no such file or directory; check the path',
  ENOTDIR: 'a part of the path is not a directory; check the path',
  EISDIR: 'this is a directory, not a file',
  EACCES: 'permission denied; check who may use this path',
  EPERM: 'permission denied; check who may use this path',
  EROFS: 'the file system is read-only; write somewhere else',
  ENOSPC: 'the disk is full; free some space or write somewhere else',
  EDQUOT: 'the disk quota is used up; free some space or write somewhere else',
  EFBIG: 'the file is larger than this system allows; write several with option maxBytesPerFile',
  EMFILE: 'too many files are open; raise the limit with ulimit -n',
};

/** Turns a failed file system call into a RowraceError. Other errors pass through. */
export function fileError(error: unknown, path: string): unknown {
  const { code, syscall, message } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) return error;
  return new RowraceError(code === 'ENOENT' ? 'NOT_FOUND' : 'IO_ERROR', SYSTEM_ADVICE[code] ?? message, {
    path,
    cause: error,
  });
}

/** The error for bytes that break their format's rules. `subject` names them, as in "the ORC file". */
export function corruptError(subject: string, fault: string, cause?: unknown): RowraceError {
  return new RowraceError('CORRUPT_FILE', `${subject} is damaged: ${fault}; get a fresh copy of it`, { cause });
}

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Makes control and direction characters visible, so that a user's text cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A user's text as it appears in a message: quoted, printable and short. */
export function quote(text: string, maxLength = 80): string {
  return `"${printable(text.length > maxLength ? `${text.slice(0, maxLength)}…` : text)}"`;
}
