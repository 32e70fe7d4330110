// The user's own code: --plugin and --transform.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { registerPlugin } from '../api/registry.js';
import { RowraceError } from '../errors.js';
import type { RowMapper } from '../rows/mapper.js';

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

/** The module may also export `schema`, the DDL of the rows that it gives. */
export async function loadTransform(name: string): Promise<{ mapper: RowMapper; schema?: string }> {
  const { default: mapper, schema } = await import(moduleUrl('--transform', name));
  if (typeof mapper === 'function') return { mapper, schema };
  const reason = 'a --transform module needs a function as its default export, such as: export default (row) => row';
  throw new RowraceError('BAD_USAGE', reason, { path: name });
}
