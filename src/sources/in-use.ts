import { join, resolve, sep } from 'node:path';
import type { DataFile } from './file-reader.js';

/** The files that each open relation of this thread is scanning. */
export const filesInUse = new Map<object, DataFile[]>();

export function fileInUseUnder(directory: string): string | undefined {
  const prefix = join(resolve(directory), sep);
  return [...filesInUse.values()].flat().find(({ path }) => resolve(path).startsWith(prefix))?.path;
}
