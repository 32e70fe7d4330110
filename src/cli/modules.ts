// The user's own code: --plugin and --transform.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { registerPlugin } from '../api/registry.js';
import { RowraceError } from '../errors.js';

/** A file, or else a package that is installed where the command is run. */
export function moduleUrl(flag: string, name: string): string {
  if (existsSync(name)) return pathToFileURL(name).href;
  try {
    return pathToFileURL(createRequire(join(process.cwd(), 'index.js')).resolve(name)).href;
  } catch (cause) {
    throw new RowraceError('NOT_FOUND', `there is no such file or package; check ${flag}`, { path: name, cause });
  }
}

export async function loadPlugin(name: string): Promise<void> {
  await registerPlugin(moduleUrl('--plugin', name));
}
