import { existsSync } from 'node:fs';
import { realpath, stat, unlink } from 'node:fs/promises';
import { resolve } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { fileError, RowraceError } from '../../../errors.js';
import type { Connection, Database, OpenDatabase, Purpose } from '../dialect.js';
import type { Settings } from '../options.js';
import { SqliteConnection } from './connection.js';
import { Engine, openFile } from './engine.js';
import { localRunner, workerRunner } from './runner.js';

/** A scan of a smaller file is over before a thread has started. */
const WORTH_A_THREAD_BYTES = 2 << 20;
const IN_MEMORY = ':memory:';

/** As in Spark's examples, `jdbc:sqlite://tmp/x.db` is `/tmp/x.db`. */
function pathOf(url: string): string {
  const path = url.replace(/^(jdbc:)?sqlite:(file:)?([^?]*).*/is, '$3').replace(/^\/+/, '/');
  if (path === '') throw new RowraceError('BAD_OPTION', 'option url names no file; write it as sqlite:data.db');
  return path;
}

async function sizeOf(path: string): Promise<number> {
  return path === IN_MEMORY ? 0 : (await stat(path).catch((error) => Promise.reject(fileError(error, path)))).size;
}

/** A file and a handle on it count as the same thing, since a read through one locks out a write through the other. */
async function sharing(path: string, handle?: Sqlite.Database): Promise<Database['shared']> {
  const key = handle?.memory ? handle : await realpath(path).catch(() => resolve(path));
  return { key, size: 1, queued: ['write'], readsBlockWrites: true };
}

async function connectToFile(path: string, purpose: Purpose, settings: Settings, threads: number): Promise<Connection> {
  const file = { path, mustExist: purpose === 'read' };
  if (file.mustExist && (await sizeOf(path)) >= WORTH_A_THREAD_BYTES && threads > 1) {
    return new SqliteConnection(workerRunner(file), purpose, settings);
  }
  const isNew = path !== IN_MEMORY && !existsSync(path);
  const { call, close } = localRunner(new Engine(openFile(file), true));
  const closeAndTidy = async (ending: string | undefined): Promise<void> => {
    await close(ending);
    if (isNew && (await sizeOf(path)) === 0) await unlink(path);
  };
  return new SqliteConnection({ call, close: closeAndTidy }, purpose, settings);
}

export const openDatabase: OpenDatabase = async (settings, { threads }) => {
  const handle = settings.connection as Sqlite.Database | undefined;
  const path = handle?.name ?? pathOf(settings.url as string);
  return {
    label: path,
    shared: await sharing(path, handle),
    connect: async (purpose) =>
      handle
        ? new SqliteConnection(localRunner(new Engine(handle, false)), purpose, settings)
        : connectToFile(path, purpose, settings, threads),
  };
};
