import { fileURLToPath } from 'node:url';
import { RowraceError } from '../errors.js';

/** A path, or a `file:` URL. */
export type Path = string | URL;

export function pathText(path: Path): string {
  if (path instanceof URL ? path.protocol === 'file:' : typeof path === 'string' && path.startsWith('file://')) {
    return fileURLToPath(path);
  }
  if (typeof path === 'string') return path;
  const advice = 'for a stream or a download, use .decode() or .encode()';
  throw new RowraceError('BAD_USAGE', `a path is a string or a file: URL; ${advice}`);
}
