import { constants, isUtf8 } from 'node:buffer';
import type { Batch, Column, Malformed } from '../../columns/batch.js';
import { RowraceError } from '../../errors.js';
import type { OptionValues } from '../../options/table.js';
import { type Field, field, STRING } from '../../schema/types.js';
import type { BlockProgress, DecodeRequest, Input, StreamReader } from '../format.js';
import type { textReadOptions } from './format.js';
import { LineSplitter, type Lines } from './lines.js';
import { checkOneString } from './schema.js';

type Options = OptionValues<typeof textReadOptions>;

const FIELDS: Field[] = [field('value', STRING)];
const CARRIAGE_RETURN = 0x0d;
const BATCH_BYTES = 1 << 20;
/** A line and those around it must fit a JavaScript string. */
const MAX_LINE_BYTES = constants.MAX_STRING_LENGTH - 4 * BATCH_BYTES;
const NOT_UTF8 = 'the text is not valid UTF-8; name its character set, as in option encoding=windows-1252';

export function createReader(options: Options): StreamReader {
  return {
    kind: 'stream',
    infer: async () => FIELDS,
    read: (input, request = { fields: FIELDS, selected: [0], inferred: true }) => read(input, request, options),
    measure: options.wholetext ? undefined : (chunks) => measure(chunks, options),
  };
}

async function* measure(chunks: AsyncIterable<Uint8Array>, options: Options): AsyncGenerator<BlockProgress> {
  const splitter = new LineSplitter(options.lineSep);
  let [bytes, lines] = [0, 0];
  for await (const chunk of chunks) {
    if (splitter.heldBytes > options.maxRecordBytes) return;
    bytes += chunk.length;
    lines += splitter.push(chunk).texts.length;
    // A CR that comes last may be half of a CRLF.
    if (chunk.at(-1) === CARRIAGE_RETURN) continue;
    yield { consumed: bytes - splitter.heldBytes, lines };
    [bytes, lines] = [splitter.heldBytes, 0];
  }
  yield { consumed: bytes, lines };
}

async function* read({ chunks, path }: Input, request: DecodeRequest, options: Options): AsyncGenerator<Batch> {
  checkOneString(request.fields, 'give one such as .schema("line STRING"), and split the lines with mapRows');
  const fields = request.selected.length > 0 ? request.fields : [];
  const limit = Math.min(options.maxRecordBytes, MAX_LINE_BYTES);
  const dropped = options.mode === 'dropMalformed';
  let line = 1;
  const tooLong = (index: number): RowraceError => {
    const what = options.wholetext ? 'the file' : 'the line';
    const advice = `${options.wholetext ? '' : 'check option lineSep, or '}raise option maxRecordBytes`;
    return new RowraceError('LIMIT_EXCEEDED', `${what} is over ${limit} bytes; ${advice}`, {
      path,
      line: line + index,
    });
  };

  const groups = options.wholetext ? wholeText(chunks, limit, tooLong) : lines(chunks, options.lineSep, limit, tooLong);
  for await (const { texts, valid } of groups) {
    const longAt = texts.findIndex((text) => text.length > limit);
    if (longAt >= 0) throw tooLong(longAt);
    const malformed: Malformed[] = [];
    const mend = (text: string, index: number): string[] => {
      const bytes = Buffer.from(text, 'latin1');
      if (isUtf8(bytes)) return [text];
      const raw = bytes.toString();
      if (Buffer.byteLength(raw) > MAX_LINE_BYTES) throw tooLong(index);
      malformed.push({ path, line: line + index, raw, reason: NOT_UTF8, dropped });
      return dropped ? [] : [Buffer.from(raw).toString('latin1')];
    };
    const kept = valid ? texts : texts.flatMap(mend);
    line += texts.length;
    if (texts.length > 0) yield { fields, columns: fields.map(() => stringColumn(kept)), rows: kept.length, malformed };
  }
  if (line === 1) yield { fields, columns: fields.map(() => stringColumn([])), rows: 0 };
}

async function* lines(
  chunks: AsyncIterable<Uint8Array>,
  lineSep: string | undefined,
  limit: number,
  tooLong: (index: number) => Error,
): AsyncGenerator<Lines> {
  const splitter = new LineSplitter(lineSep);
  const heldLimit = limit + Buffer.byteLength(lineSep ?? '');
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += BATCH_BYTES) {
      yield splitter.push(chunk.subarray(at, at + BATCH_BYTES));
      if (splitter.heldBytes > heldLimit) throw tooLong(0);
    }
  }
  yield await splitter.end();
}

/** As in Spark, an empty file gives no row. */
async function* wholeText(
  chunks: AsyncIterable<Uint8Array>,
  limit: number,
  tooLong: (index: number) => Error,
): AsyncGenerator<Lines> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > limit) throw tooLong(0);
    parts.push(new Uint8Array(chunk));
  }
  const bytes = Buffer.concat(parts.splice(0));
  if (size > 0) yield { texts: [bytes.toString('latin1')], valid: isUtf8(bytes) };
}

function stringColumn(texts: string[]): Column {
  const offsets = new Int32Array(texts.length + 1);
  for (let i = 0; i < texts.length; i++) offsets[i + 1] = offsets[i] + texts[i].length;
  const values = new Uint8Array(offsets[texts.length]);
  Buffer.from(values.buffer).write(texts.join(''), 'latin1');
  return { type: STRING, length: texts.length, nullCount: 0, validity: null, values, offsets, children: [] };
}
