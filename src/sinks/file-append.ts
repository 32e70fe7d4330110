// What must hold before rows go on the end of a text file.
import { fromUtf8 } from '../codecs/charset.js';
import { compress } from '../codecs/streams.js';
import { locate, quote, RowraceError } from '../errors.js';
import type { WriterModule } from '../formats/format.js';
import { type DataFile, fileInput } from '../sources/file-bytes.js';
import type { RunContext } from '../streams/contract.js';
import { textBytes } from '../streams/decode/bytes.js';
import type { EncodingRequest } from '../streams/file-encoder.js';
import type { DecodeOptions, EncodeOptions } from '../streams/options.js';

const EDGE_BYTES = 1 << 20;

async function readEdges(file: DataFile, options: EncodeOptions, signal: AbortSignal): Promise<[string, string]> {
  const notes = { warn() {}, detected() {} };
  const settings = { compression: options.compression ?? 'none', encoding: options.encoding } as DecodeOptions;
  let [head, tail] = [Buffer.alloc(0), Buffer.alloc(0)];
  for await (const chunk of textBytes(fileInput(file, signal), settings, notes)) {
    if (head.length < EDGE_BYTES) head = Buffer.concat([head, chunk]);
    tail = Buffer.concat([tail, chunk.subarray(-64)]).subarray(-64);
  }
  return [head.toString(), tail.toString()];
}

function firstLine(text: string, lineSep: string): string {
  return text.split(lineSep, 1)[0].split(/[\r\n]/, 1)[0];
}

/** Refuses a file whose header is not the one that would be written. Gives the line end that its last line lacks. */
export async function prepareAppend(
  file: DataFile,
  { format, fields, options }: EncodingRequest,
  { signal }: RunContext,
): Promise<Uint8Array[]> {
  if (!format.text) return [];
  const { compression = 'none', encoding = 'utf8', lineSep = '\n' } = options as EncodeOptions & { lineSep?: string };
  const [head, tail] = await readEdges(file, options as EncodeOptions, signal).catch((error) => {
    throw locate(error, { path: file.path });
  });
  const module: WriterModule = await import(format.writer as string);
  const writer = await module.createWriter(fields, options, { appending: false, groupBytesLimit: 0 });
  const [wanted, found] = [Buffer.concat(writer.assemble().begin()).toString(), head].map((text) =>
    firstLine(text, lineSep).replaceAll('"', ''),
  );
  if (wanted !== '' && wanted.toLowerCase() !== found.toLowerCase()) {
    const reason = `the file's header is ${quote(found)}, but the new rows have ${quote(wanted)}`;
    throw new RowraceError('SCHEMA_MISMATCH', `${reason}; match its columns with .select()`, { path: file.path });
  }
  if (tail === '' || tail.endsWith(lineSep) || /[\r\n]$/.test(tail)) return [];

  async function* lineEnd(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(lineSep);
  }
  const encoded = fromUtf8(lineEnd(), encoding, true);
  const chunks: Uint8Array[] = [];
  for await (const chunk of compression === 'none' ? encoded : compress(compression, encoded)) chunks.push(chunk);
  return chunks;
}
