// From the INPUT arguments and their flags to a read.
import { stat } from 'node:fs/promises';
import { addAbortSignal } from 'node:stream';
import { resolveOnly } from '../api/options.js';
import { checkReadSpec, type ReadSpec } from '../api/origin.js';
import { Reading } from '../api/reading.js';
import { findConnector, isFormat } from '../api/registry.js';
import { locate, quote, RowraceError } from '../errors.js';
import { filterOptions, parseFilter } from '../filter/parse.js';
import { parseDdl } from '../schema/ddl.js';
import { firstDataFile } from '../sources/dataset.js';
import { fileInput } from '../sources/file-bytes.js';
import { plainBytes, type RawInput } from '../streams/decode/bytes.js';
import type { Operator } from '../streams/operators.js';
import { usageError } from './exit.js';
import { type Flags, presentOptions } from './flags.js';
import { type Choice, choiceOfFlag, choiceOfHead, choiceOfPath, storeOf } from './formats.js';
import type { Session } from './session.js';

const HEAD_BYTES = 4096;
const LF = 0x0a;
const URL_START = /^[a-z][a-z\d+.-]+:\/\//i;

/** The first decompressed bytes. A pipe is not waited for once it has given a line that says something. */
async function readHead(input: RawInput): Promise<Uint8Array> {
  const chunks = plainBytes(input, { compression: undefined, maxCompressionWindow: 256 << 20 });
  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    head = Buffer.concat([head, chunk.subarray(0, HEAD_BYTES - head.length)]);
    if (head.length === HEAD_BYTES || (head.at(-1) === LF && /[^\s[]/.test(head.toString('latin1')))) break;
  }
  return head;
}

/** Looks at the start of a pipe, and gives back all of it. */
async function sniffPipe(
  open: (signal: AbortSignal) => AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): Promise<Choice & Pick<ReadSpec, 'stream'>> {
  const closer = new AbortController();
  const close = (): void => closer.abort();
  signal.addEventListener('abort', close);
  const rest = open(closer.signal)[Symbol.asyncIterator]();
  const seen: Uint8Array[] = [];
  async function* pull(remember: boolean): AsyncGenerator<Uint8Array> {
    for (let step = await rest.next(); !step.done; step = await rest.next()) {
      if (remember) seen.push(step.value);
      yield step.value;
    }
  }
  const choice = choiceOfHead(await readHead({ open: () => pull(true) }));
  async function* stream(reading: AbortSignal): AsyncGenerator<Uint8Array> {
    reading.addEventListener('abort', close);
    yield* seen.splice(0);
    yield* pull(false);
  }
  return { ...choice, stream };
}

function stdin(signal: AbortSignal): AsyncIterable<Uint8Array> {
  return addAbortSignal(signal, process.stdin);
}

async function chooseForFiles(paths: string[], signal: AbortSignal): Promise<Choice & Pick<ReadSpec, 'stream'>> {
  const named = paths.flatMap((path) => choiceOfPath(path) ?? []);
  const other = named.find(({ format }) => format !== named[0].format);
  if (other) throw usageError(`the inputs mix ${named[0].format} and ${other.format}; convert each kind by itself`);
  if (named.length > 0) return named[0];

  const stats = await stat(paths[0]).catch(() => undefined);
  if (stats && !stats.isFile() && !stats.isDirectory()) {
    if (paths.length > 1) throw usageError('several pipes cannot be looked into; name their format with --from');
    return sniffPipe((closing) => fileInput({ path: paths[0], size: -1 }, closing).open(), signal);
  }
  const path = stats?.isFile() ? paths[0] : await firstDataFile(paths);
  if (path === undefined) throw new RowraceError('NOT_FOUND', 'there is no data file here to read', { path: paths[0] });
  try {
    return choiceOfPath(path) ?? choiceOfHead(await readHead(fileInput({ path, size: 0 }, signal)));
  } catch (error) {
    throw locate(error, { path });
  }
}

async function locateInput(places: string[], flags: Flags, signal: AbortSignal): Promise<ReadSpec> {
  const chosen = flags.from === undefined ? undefined : choiceOfFlag(flags.from);
  const store = chosen ? !isFormat(findConnector(chosen.format)) && chosen.format : places.map(storeOf).find(Boolean);
  if (places.length > 1 && (store || places.includes('-'))) {
    throw usageError(`${store ? 'a database' : 'stdin'} must be the only INPUT`);
  }
  if (store) {
    const options = presentOptions({ url: places[0], dbtable: flags.table, query: flags.query });
    return { format: store, options, paths: [] };
  }
  if (flags.query !== undefined)
    throw usageError('--query needs a database as INPUT; for files, use --where and --select');
  const url = places.find((place) => URL_START.test(place));
  if (url) throw usageError(`${quote(url.split(':')[0])} addresses cannot be read; pipe a download to the INPUT -`);
  const isStdin = places[0] === '-';
  const { format, implied, stream } = {
    stream: isStdin ? stdin : undefined,
    ...(chosen ?? (await (isStdin ? sniffPipe(stdin, signal) : chooseForFiles(places, signal)))),
  };
  return { format, options: [['detect', true], ...implied], paths: stream ? [] : places, stream };
}

/** With `keepsText`, a CSV is read as text unless the user asks for types. */
export async function openReading(
  places: string[],
  flags: Flags,
  session: Session,
  keepsText: boolean,
): Promise<Reading> {
  const schema = flags.schema === undefined ? undefined : parseDdl(flags.schema);
  const { maxFilterDepth } = resolveOnly(filterOptions, flags.readOption ?? []);
  const expressions = (flags.where ?? []).map((text) => parseFilter(text, [], maxFilterDepth));
  const located = await locateInput(places, flags, session.signal);
  session.formats.read = located.format;
  const given = [...presentOptions({ threads: flags.threads, memoryLimit: flags.memory }), ...(flags.readOption ?? [])];
  const asksForTypes = schema !== undefined || given.some(([key]) => key.toLowerCase() === 'inferschema');
  const isText = keepsText && located.format === 'csv' && !asksForTypes;
  const options = [...located.options, ...presentOptions({ inferSchema: isText ? false : undefined }), ...given];
  const spec = { ...located, schema, options };
  checkReadSpec(spec);

  const operators = expressions.map((expression): Operator => ({ kind: isText ? 'whereOnText' : 'where', expression }));
  if (flags.select) operators.push({ kind: 'select', columns: flags.select });
  if (flags.distinct) operators.push({ kind: 'distinct' });
  if (flags.limit !== undefined) operators.push({ kind: 'limit', count: flags.limit });
  return new Reading(spec, operators);
}
