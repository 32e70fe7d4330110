// What an overwrite may delete.
import { readdir, realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { quote, RowraceError } from '../../errors.js';
import { except } from '../../storage/durable.js';
import type { Entries } from '../../storage/journal.js';
import { isPartitionName, STAGING_DIRECTORY, SUCCESS_MARKER, TABLE_RECORD_PREFIX } from '../../storage/names.js';

const PART_FILE = /^part-(?:[mr]-)?\d{5}|^part-\d+\.parquet$/;
const MARKER_FILE = /^(?:_SUCCESS|_(?:common_)?metadata|_(?:started|committed)_\w+|\.DS_Store)$/;
const SCRATCH_DIRECTORY = /^(?:_temporary|\.spark-staging-.*|\.rowrace-.*)$/;

function isDatasetFile(name: string): boolean {
  const checksummed = /^\.(.+)\.crc$/.exec(name)?.[1] ?? name;
  return PART_FILE.test(checksummed) || MARKER_FILE.test(checksummed) || name.startsWith(TABLE_RECORD_PREFIX);
}

/** Refuses the directories that are never a dataset, whatever they hold. */
export async function refuseVitalDirectory(root: string, shownPath: string): Promise<void> {
  const real = (path: string): Promise<string> => realpath(path).catch(() => path);
  const target = await real(root);
  const holds = (path: string): boolean => join(path, sep).startsWith(join(target, sep));
  let what: string | undefined;
  if (target === dirname(target)) what = 'the root directory';
  else if (holds(await real(homedir()))) what = 'the home directory or a parent of it';
  else if (holds(await real(process.cwd()))) what = 'the working directory or a parent of it';
  if (what === undefined) return;
  throw new RowraceError('UNSAFE_OVERWRITE', `this is ${what}, which is never overwritten; name a directory in it`, {
    path: shownPath,
  });
}

/** Adds all that lies in `directory` of the dataset at `root` to `found`, and refuses what no dataset holds. */
export async function collectReplaced(
  root: string,
  directory: string,
  shownPath: string,
  found: Entries,
  inScratch = false,
): Promise<void> {
  for (const entry of (await readdir(join(root, directory), { withFileTypes: true }).catch(except('ENOENT'))) ?? []) {
    const path = directory === '' ? entry.name : `${directory}/${entry.name}`;
    if (path === STAGING_DIRECTORY || path === SUCCESS_MARKER) continue;
    const scratch = inScratch || SCRATCH_DIRECTORY.test(entry.name);
    if (entry.isDirectory() && (scratch || isPartitionName(entry.name))) {
      found.directories.push(path);
      await collectReplaced(root, path, shownPath, found, scratch);
    } else if (scratch || (entry.isFile() && isDatasetFile(entry.name))) found.files.push(path);
    else {
      const reason = `overwriting would delete ${quote(path, 200)}, which is no part of a dataset`;
      throw new RowraceError('UNSAFE_OVERWRITE', `${reason}; move it away or write somewhere else`, {
        path: shownPath,
      });
    }
  }
}
