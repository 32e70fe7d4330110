// From the OUTPUT argument and its flags to a write.
import { stat } from 'node:fs/promises';
import { isatty } from 'node:tty';
import { findConnector, isFormat } from '../api/registry.js';
import type { WriteSpec } from '../api/sink.js';
import { codecOfPath } from '../codecs/names.js';
import { quote } from '../errors.js';
import type { Format } from '../formats/format.js';
import type { GivenOptions } from '../options/table.js';
import type { LayoutRequest } from '../sinks/layout.js';
import { firstDataFile } from '../sources/dataset.js';
import { usageError } from './exit.js';
import { type Flags, presentOptions } from './flags.js';
import { type Choice, choiceOfFlag, choiceOfPath, storeOf } from './formats.js';

const LAYOUT_OPTION = /^(max(Records|Bytes|Seconds)PerFile|commitEachFile)$/i;
const JSON_LINES: Choice = { format: 'json', implied: [] };

function givenOptions(flags: Flags): GivenOptions {
  const { mode, threads, memory: memoryLimit, maxRecordsPerFile, maxBytesPerFile } = flags;
  if (mode !== undefined && /^(permissive|drop_?malformed|fail_?fast)$/i.test(mode)) {
    throw usageError(`--mode says what to do if the output exists; for bad records, use -r mode=${mode}`);
  }
  const own = presentOptions({ mode, threads, memoryLimit, maxRecordsPerFile, maxBytesPerFile });
  return [...own, ...(flags.writeOption ?? [])];
}

function layoutOf({ partitionBy, bucketBy, sortBy, repartition }: Flags, table?: string): LayoutRequest {
  return Object.fromEntries(presentOptions({ partitionBy, bucketBy, sortBy, repartition, table }));
}

/** Rows that are added to a directory take the format of its files. */
async function choiceOfDirectory(path: string): Promise<Choice | undefined> {
  const file = await firstDataFile([path]).catch(() => undefined);
  return file === undefined ? undefined : choiceOfPath(file);
}

/** A spec with no `path` and a file format is for stdout. */
export async function locateOutput(place: string, flags: Flags, isFromStore: boolean): Promise<WriteSpec> {
  const given = givenOptions(flags);
  const chosen = flags.to === undefined ? undefined : choiceOfFlag(flags.to);
  const store = chosen ? !isFormat(findConnector(chosen.format)) && chosen.format : storeOf(place);
  if (store) {
    const address = presentOptions({ url: place, dbtable: flags.toTable ?? flags.table });
    return { format: store, options: [...address, ...given], layout: layoutOf(flags) };
  }
  if (flags.table !== undefined && !isFromStore) throw usageError('--table needs a database as INPUT or OUTPUT');
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(place)) {
    throw usageError(`${quote(place.split(':')[0])} addresses cannot be written; pipe the OUTPUT - to an upload`);
  }

  const layout = layoutOf(flags, flags.toTable);
  const stats = place === '-' ? undefined : await stat(place).catch(() => undefined);
  const isPipe = place === '-' || (stats !== undefined && !stats.isFile() && !stats.isDirectory());
  const named = choiceOfPath(place);
  const isLaidOut = Object.keys(layout).length > 0 || given.some(([key]) => LAYOUT_OPTION.test(key));
  const single = isPipe || (named !== undefined && !isLaidOut && !place.endsWith('/') && !stats?.isDirectory());
  const isAppending = given.some(([key, value]) => `${key}=${value}`.toLowerCase() === 'mode=append');
  const existing =
    !chosen && !named && isAppending && stats?.isDirectory() ? await choiceOfDirectory(place) : undefined;
  const { format, implied } = chosen ?? named ?? existing ?? (isPipe ? JSON_LINES : { format: 'parquet', implied: [] });

  const { text } = findConnector(format) as Format;
  const codec = codecOfPath(place)?.codec;
  if (codec && named && !text) {
    throw usageError(
      `${format} is compressed inside the file; drop the last extension, and use -w compression=${codec}`,
    );
  }
  const isCompressed = given.some(
    ([key, value]) => /^(compression|codec)$/i.test(key) && !/^(none|unc)/i.test(String(value)),
  );
  if (place === '-' && (!text || isCompressed) && isatty(1)) {
    throw usageError('binary output is not written to a terminal; name a file as OUTPUT, or redirect stdout');
  }
  const defaults = presentOptions({ header: format === 'csv' || undefined, compression: named && codec });
  const sameFormatImplied = named?.format === format ? named.implied : [];
  const options = [...defaults, ...sameFormatImplied, ...implied, ...given];
  return { format, options, layout, single, path: place === '-' ? undefined : place };
}
