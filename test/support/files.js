import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

/** A directory that is removed when the current test ends. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'rowrace-test-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export function scratchFile(name, content) {
  const path = join(scratchDirectory(), name);
  writeFileSync(path, content);
  return path;
}

/** A path among the formats' public test files. Only the corpus, interop and services suites may use it. */
export function corpusPath(...parts) {
  return resolve(process.env.CORPUS_DIR ?? resolve(import.meta.dirname, '../../../shared/corpus'), ...parts);
}
