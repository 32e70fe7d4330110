// The small JSON files that rowrace stores in a dataset. Each has a version.
import { RowraceError } from '../errors.js';

/** Parses a JSON object that rowrace stored with a version number. */
export function parseVersioned(text: string, version: number, path: string): Record<string, unknown> {
  let record: Record<string, unknown> | null = null;
  try {
    record = JSON.parse(text);
  } catch {
    // Reported below, like any other text that is no record.
  }
  if (typeof record?.version !== 'number') throw damagedRecord(path);
  if (record.version === version) return record;
  throw new RowraceError('UNSUPPORTED', `this is of version ${record.version}, not ${version}; upgrade rowrace`, {
    path,
  });
}

export function damagedRecord(path: string): RowraceError {
  return new RowraceError('CORRUPT_FILE', 'this file is damaged; restore it, or write the dataset anew', { path });
}

export function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}
