import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { usageError } from './exit.js';
import type { Flags } from './flags.js';

function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}

/** `--rejects` and `--report` replace their files, so neither may name data. A refused one is unset. */
export function checkSideFiles(places: string[], flags: Flags): void {
  for (const name of ['report', 'rejects'] as const) {
    const path = flags[name];
    const identity = path === undefined ? undefined : identityOf(path);
    const others = name === 'rejects' && flags.report !== undefined ? [...places, flags.report] : places;
    if (identity === undefined || !others.some((place) => identityOf(place) === identity)) continue;
    flags[name] = undefined;
    throw usageError(`--${name} would replace a file that this command uses; give it a name of its own`);
  }
}
