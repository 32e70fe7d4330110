// A commit moves many files, and a file system renames one at a time. So the commit first writes down its changes, in
// a journal that is renamed from "pending" to "committed" once every new file is in place. Until then readers hide the
// new files, and from then on the old ones: that one rename switches the whole dataset.
import { readdir, readFile, realpath, rename, rmdir, unlink, writeFile } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { mapConcurrently } from '../backpressure/concurrently.js';
import { except, syncDirectory, writeDurably } from './durable.js';
import { STAGING_DIRECTORY, SUCCESS_MARKER } from './names.js';
import { damagedRecord, isTextList, parseVersioned } from './records.js';

const VERSION = 1;
const STATES = ['pending', 'committed'] as const;

type State = (typeof STATES)[number];

/** Paths relative to the dataset, with `/` between their parts. A directory comes before those within it. */
export interface Entries {
  files: string[];
  directories: string[];
}

export interface Changes {
  add: Entries;
  remove: Entries;
  /** Whether this commit ends its job, and so leaves a success marker. */
  last: boolean;
}

interface Journal extends Changes {
  state: State;
  /** The directory of the job that wrote it. */
  job: string;
}

export async function openJournal(job: string, changes: Changes): Promise<void> {
  const draft = join(job, 'draft');
  await writeDurably(draft, JSON.stringify({ version: VERSION, ...changes }));
  await rename(draft, join(job, 'pending'));
  for (const directory of [job, dirname(job), dirname(dirname(job))]) await syncDirectory(directory);
}

/** The moment of the commit. */
export async function markCommitted(job: string): Promise<void> {
  await rename(join(job, 'pending'), join(job, 'committed'));
  try {
    await syncDirectory(job);
  } catch (error) {
    await rename(join(job, 'committed'), join(job, 'pending'));
    throw error;
  }
}

/** The directories of the jobs that are writing to `root`, or that died doing so. */
export async function listJobs(root: string): Promise<string[]> {
  const staging = join(root, STAGING_DIRECTORY);
  const entries = (await readdir(staging, { withFileTypes: true }).catch(except('ENOENT', 'ENOTDIR'))) ?? [];
  return entries.filter((entry) => entry.isDirectory()).map(({ name }) => join(staging, name));
}

export async function readJournal(job: string): Promise<Journal | undefined> {
  for (const state of STATES) {
    const path = join(job, state);
    const text = await readFile(path, 'utf8').catch(except('ENOENT'));
    if (text !== undefined) return { ...parseJournal(text, path), state, job };
  }
  return undefined;
}

export async function readJournals(root: string): Promise<Journal[]> {
  return (await mapConcurrently(await listJobs(root), readJournal)).filter((journal) => journal !== undefined);
}

export function parseJournal(text: string, path: string): Changes {
  const { add, remove, last } = parseVersioned(text, VERSION, path) as unknown as Changes;
  const staysInside = (entry: string): boolean => !/\0|(^|[/\\])\.{0,2}([/\\]|$)/.test(entry);
  const lists = [add?.files, add?.directories, remove?.files, remove?.directories];
  if (!lists.every((list) => isTextList(list) && list.every(staysInside))) throw damagedRecord(path);
  return { add, remove, last };
}

/** What is on disk, or may be, and is no part of the dataset. */
export function hiddenEntries(journal: Journal): Entries {
  return journal.state === 'pending' ? journal.add : journal.remove;
}

/** The directories that hold some of `entries`. */
export function parentsOf(root: string, { files, directories }: Entries): Set<string> {
  return new Set([...files, ...directories].map((entry) => dirname(join(root, entry))));
}

/** Undoes a job's pending commit, or cleans up after its finished one. Any part of it can safely run twice. */
export async function settleJournal(root: string, job: string): Promise<void> {
  const journal = await readJournal(job);
  if (!journal) return;
  const doomed = hiddenEntries(journal);
  const parents = parentsOf(root, doomed);
  await refuseLinksOut(root, parents, join(job, journal.state));
  await mapConcurrently(doomed.files, (file) => unlink(join(root, file)).catch(except('ENOENT', 'ENOTDIR')));
  for (const directory of doomed.directories.toReversed()) {
    await rmdir(join(root, directory)).catch(except('ENOENT', 'ENOTDIR', 'ENOTEMPTY', 'EEXIST'));
  }
  const marker = join(root, SUCCESS_MARKER);
  if (journal.state === 'pending') await rename(join(job, SUCCESS_MARKER), marker).catch(except('ENOENT'));
  else {
    await unlink(join(job, SUCCESS_MARKER)).catch(except('ENOENT'));
    if (journal.last) await writeFile(marker, '', { flag: 'wx' }).catch(except('EEXIST'));
  }
  await mapConcurrently(parents.add(root), (directory) => syncDirectory(directory).catch(except('ENOENT')));
  await unlink(join(job, journal.state));
}

/** No commit goes through a symbolic link, so a journal that does was not written here, and must delete nothing. */
async function refuseLinksOut(root: string, directories: Set<string>, journalPath: string): Promise<void> {
  const inside = join(await realpath(root), sep);
  await mapConcurrently(directories, async (directory) => {
    const real = await realpath(directory).catch(except('ENOENT', 'ENOTDIR'));
    if (real !== undefined && !join(real, sep).startsWith(inside)) throw damagedRecord(journalPath);
  });
}
