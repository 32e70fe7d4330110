import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { scratchDirectory } from './files.js';

/** Runs rows (or a source) into a sink, waits for its clean-up, and gives its report. */
export async function saveRows(rows, sink, options = {}) {
  try {
    await pipeline(rows, sink, options);
  } finally {
    await sink.done;
  }
  return sink.report;
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function loadRows(source) {
  return collect(source.rows());
}

/** `count` rows, each made by `rowAt`. */
export function makeRows(count, rowAt = (id) => ({ id })) {
  return Array.from({ length: count }, (_, id) => rowAt(id));
}

/** A scratch directory holding the given texts, by their relative paths. */
export function scratchTree(files) {
  const root = scratchDirectory();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

/** The relative paths of all files under a directory, hidden ones included, sorted. */
export function filesUnder(root) {
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)))
    .sort();
}

/** Like `filesUnder`, with each write's id replaced by `ID`. */
export function layoutOf(root) {
  return filesUnder(root).map((path) => path.replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/, 'ID'));
}
