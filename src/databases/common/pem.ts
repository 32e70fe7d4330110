import { readFile } from 'node:fs/promises';
import { fileError } from '../../errors.js';

/** Reads a certificate or a key. As in libpq, `system` names no file, and leaves the default authorities. */
export async function readPem(path: string | undefined): Promise<Buffer | undefined> {
  if (!path || path === 'system') return undefined;
  return readFile(path).catch((error) => Promise.reject(fileError(error, path)));
}
