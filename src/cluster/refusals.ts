// The jobs that cannot be split into tasks which know nothing of each other.
import { stat } from 'node:fs/promises';
import { serialize } from 'node:v8';
import type { Reading } from '../api/reading.js';
import { isFormat } from '../api/registry.js';
import type { Writing } from '../api/sink.js';
import { quote, RowraceError } from '../errors.js';
import type { GivenOptions } from '../options/table.js';

const LOCALLY = 'or run the job on one machine';

function refusal(what: string, why: string, advice: string, path?: string): RowraceError {
  return new RowraceError('BAD_USAGE', `${what} cannot run on a cluster, since ${why}; ${advice}, ${LOCALLY}`, {
    path,
  });
}

function refuseLiveOptions(options: GivenOptions): void {
  for (const [key, value] of options) {
    try {
      if (key.toLowerCase() !== 'connection' && serialize(value)) continue;
    } catch {
      // It is refused below.
    }
    throw refusal(`the value of ${quote(key)}`, 'it exists only in this process', 'give a URL or plain data');
  }
}

export async function checkReading({ spec, operators }: Reading): Promise<void> {
  for (const { kind } of operators) {
    if (kind === 'distinct' || kind === 'limit') {
      throw refusal(`.${kind}()`, 'it must see the rows of every task', 'leave it out');
    }
  }
  refuseLiveOptions(spec.options);
  if (spec.stream) throw pipeRefusal();
  for (const path of spec.paths) {
    const stats = await stat(path).catch(() => undefined);
    if (stats && !stats.isFile() && !stats.isDirectory()) throw pipeRefusal(path);
  }
}

export function pipeRefusal(path?: string): RowraceError {
  return refusal('a read of a pipe', 'only this process can read it', 'save it to shared storage first', path);
}

export function checkWriting({ connector, single, layout, options }: Writing): void {
  if (single || !isFormat(connector)) {
    const what = `a write to ${single ? 'one file or a pipe' : connector.name}`;
    throw refusal(what, 'its tasks could not commit as one', 'write a directory with .save()');
  }
  if (layout.repartition !== undefined) {
    throw refusal('.repartition()', 'each task writes its own files', 'size them with option maxPartitionBytes');
  }
  const endless = ['commitEachFile', 'maxSecondsPerFile'].find((name) => options[name]);
  if (endless) throw refusal(`option ${endless}`, 'the job has one commit at its end', 'leave it out');
}
