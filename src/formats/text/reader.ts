import { constants, isUtf8 } from 'node:buffer';
import type { Batch, Column } from '../../columns/batch.js';
import { RowraceError } from '../../errors.js';
import type { OptionValues } from '../../options/table.js';
import { type Field, field, STRING } from '../../schema/types.js';
import type { DecodeRequest, Input, StreamReader } from '../format.js';
import type { textReadOptions } from './format.js';
import { LineSplitter, type Lines } from './lines.js';
import { checkOneString } from './schema.js';

type Options = OptionValues<typeof textReadOptions>;

const FIELDS: Field[] = [field('value', STRING)];
const BATCH_BYTES = 1 << 20;
const NOT_UTF8 = 'the text is not valid UTF-8; name its character set, as in option encoding=windows-1252';

export function createReader(options: Options): StreamReader {
  return {
    kind: 'stream',
    infer: async () => FIELDS,
    read: (input, request = { fields: FIELDS, selected: [0], inferred: true }) => read(input, request, options),
  };
}

async function* read({ chunks, path }: Input, request: DecodeRequest, options: Options): AsyncGenerator<Batch> {
  checkOneString(request.fields, 'give one such as .schema("line STRING"), and split the lines with mapRows');
  const fields = request.selected.length > 0 ? request.fields : [];
  // Beyond this a line and the lines around it would not fit a JavaScript string.
  const limit = Math.min(options.maxRecordBytes, constants.MAX_STRING_LENGTH - 2 * BATCH_BYTES);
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
  for await (const { texts, invalid } of groups) {
    const longAt = texts.findIndex((text) => text.length * 3 > limit && Buffer.byteLength(text) > limit);
    if (longAt >= 0) throw tooLong(longAt);
    const malformed = invalid.map((i) => ({ path, line: line + i, raw: texts[i], reason: NOT_UTF8, dropped }));
    const skipped = new Set(dropped ? invalid : []);
    const kept = skipped.size > 0 ? texts.filter((_, i) => !skipped.has(i)) : texts;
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
  if (size > 0) yield { texts: [bytes.toString()], invalid: isUtf8(bytes) ? [] : [0] };
}

/** Encodes all the texts in one call, which is several times faster than one for each. */
function stringColumn(texts: string[]): Column {
  const joined = texts.join('');
  const values = new Uint8Array(Buffer.byteLength(joined));
  Buffer.from(values.buffer).write(joined);
  const isAscii = values.length === joined.length;
  const offsets = new Int32Array(texts.length + 1);
  for (let i = 0; i < texts.length; i++) {
    offsets[i + 1] = offsets[i] + (isAscii ? texts[i].length : Buffer.byteLength(texts[i]));
  }
  return { type: STRING, length: texts.length, nullCount: 0, validity: null, values, offsets, children: [] };
}
