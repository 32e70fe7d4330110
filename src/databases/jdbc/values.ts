// The values that drivers give, as columns. One that its column's type cannot hold exactly is an error.

import { isUtf8 } from 'node:buffer';
import type { Batch, Column } from '../../columns/batch.js';
import { bufferOf } from '../../columns/buffers.js';
import { conformColumn } from '../../columns/conform.js';
import { columnOf, columnValues, type Scalar, type StoredValue } from '../../columns/scalar.js';
import { locate, quote, RowraceError } from '../../errors.js';
import { convertSpans } from '../../formats/parse/convert.js';
import { copyColumns } from '../../formats/parse/kernel-column.js';
import { type ParseExports, putSpans } from '../../formats/parse/spans.js';
import { formatName, formatType } from '../../schema/ddl.js';
import {
  BINARY,
  byteWidth,
  type DataType,
  type Field,
  integerRange,
  isFloat,
  isInteger,
  isNested,
  STRING,
} from '../../schema/types.js';
import { Kernel } from '../../wasm/kernel.js';
import { standardTextParser } from '../common/scalars.js';

/** Gives undefined for a value that does not fit. */
export type Converter = (value: unknown) => StoredValue | undefined;

const BATCH_ROWS = 8192;
const BATCH_BYTES = 1 << 20;
const BOOLEANS = new Map(Object.entries({ 1: true, 0: false, t: true, f: false, true: true, false: false }));

export function misfit({ name, type }: Field, value?: unknown): RowraceError {
  const shown = value instanceof Uint8Array ? `a value of ${value.length} bytes` : quote(String(value));
  const other = `${formatName(name)} ${type.kind === 'string' ? 'BINARY' : 'STRING'}`;
  const isZeroDate = /^\d{4}-(00|\d\d-00)/.test(String(value));
  return new RowraceError(
    'BAD_VALUE',
    `${value === undefined ? 'a value' : shown} does not fit ${formatType(type)} exactly; ` +
      (isZeroDate ? 'read zero dates as null with option zeroDateTimeBehavior=convertToNull, or ' : '') +
      `give the column a type that holds it, as in option customSchema=${quote(other)}`,
    { column: name },
  );
}

function textOf(value: unknown): string | undefined {
  if (!(value instanceof Uint8Array)) return String(value);
  return isUtf8(value) ? bufferOf(value).toString() : undefined;
}

function textParser(type: DataType): (text: string) => Scalar | undefined {
  if (isFloat(type)) return (text) => (text === 'NaN' || !Number.isNaN(Number(text || '?')) ? Number(text) : undefined);
  if (type.kind === 'boolean') return (text) => BOOLEANS.get(text.toLowerCase());
  return standardTextParser(type) ?? (() => undefined);
}

/** Takes text, numbers, bigints and bytes. */
export function converterOf(type: DataType): Converter {
  if (type.kind === 'binary') return (value) => (value instanceof Uint8Array ? value : Buffer.from(String(value)));
  const parse = textParser(type);
  const viaText: Converter = (value) => {
    const text = textOf(value);
    return text === undefined ? undefined : parse(text);
  };
  if (isFloat(type)) return (value) => (typeof value === 'number' ? value : viaText(value));
  if (type.kind === 'boolean') return (value) => (value === 1n || value === 0n ? value === 1n : viaText(value));
  if (!isInteger(type)) return viaText;
  const [min, max] = integerRange(type.kind);
  const narrow = byteWidth(type) === 8 ? BigInt : Number;
  return (value) => (typeof value === 'bigint' && value >= min && value <= max ? narrow(value) : viaText(value));
}

/** Parses a STRING column in the kernel. Undefined when a value needs a closer look. */
function parseInKernel(texts: Column, type: DataType): Column | undefined {
  return Kernel.use('parse', (kernel: Kernel<ParseExports>) => {
    const { column, failed } = convertSpans(putSpans(kernel, texts), type, {}, true);
    return failed.length > 0 ? undefined : copyColumns(kernel, [column])[0];
  });
}

function isParsedFromText(type: DataType): boolean {
  return byteWidth(type) > 0 && type.kind !== 'fixedBinary';
}

function convertEach(values: unknown[], field: Field, convert: Converter): Column {
  const stored = values.map((value) => {
    const converted = value === null ? null : convert(value);
    if (converted === undefined) throw misfit(field, value);
    return converted;
  });
  return columnOf(field.type, stored);
}

/** A STRING column of values that are all strings, or all bytes of UTF-8. */
function textsOf(values: unknown[]): Column | undefined {
  if (values.every((value) => value === null || typeof value === 'string')) return columnOf(STRING, values as string[]);
  if (!values.every((value) => value === null || value instanceof Uint8Array)) return undefined;
  const bytes = columnOf(BINARY, values as Uint8Array[]);
  const cutsCharacter = bytes.offsets?.some((offset) => (bytes.values[offset] & 0xc0) === 0x80);
  return isUtf8(bytes.values) && !cutsCharacter ? { ...bytes, type: STRING } : undefined;
}

function columnFrom(values: unknown[], field: Field, convert: Converter): Column {
  const { type } = field;
  const texts = type.kind === 'string' || isParsedFromText(type) ? textsOf(values) : undefined;
  const column = texts && type.kind !== 'string' ? parseInKernel(texts, type) : texts;
  return column ?? convertEach(values, field, convert);
}

/** Changes a column to the type of `field`. Text is parsed. */
export function castColumn(column: Column, field: Field): Column {
  const { type } = field;
  if (column.type.kind === 'array' && type.kind === 'array') {
    return { ...column, type, children: [castColumn(column.children[0], { ...field, type: type.element.type })] };
  }
  if (column.type.kind === 'string' && !isNested(type) && type.kind !== 'string' && type.kind !== 'binary') {
    return parseInKernel(column, type) ?? convertEach(columnValues(column), field, converterOf(type));
  }
  try {
    return conformColumn(column, type);
  } catch (error) {
    throw error instanceof RowraceError && error.code === 'BAD_VALUE'
      ? misfit(field)
      : locate(error, { column: field.name });
  }
}

/** Gathers a driver's rows until they make a batch. */
export class RowGatherer {
  readonly #fields: Field[];
  readonly #converters: Converter[];
  readonly #maxRows: number;
  #values: unknown[][];
  #bytes = 0;
  rows = 0;

  constructor(
    fields: Field[],
    fetchsize: number | undefined,
    converters = fields.map(({ type }) => converterOf(type)),
  ) {
    this.#fields = fields;
    this.#converters = converters;
    this.#maxRows = fetchsize || BATCH_ROWS;
    this.#values = fields.map(() => []);
  }

  /** Gives whether the batch is now full. */
  add(row: unknown[]): boolean {
    for (let i = 0; i < this.#values.length; i++) {
      const value = row[i];
      this.#values[i].push(value);
      this.#bytes += typeof value === 'string' || value instanceof Uint8Array ? value.length + 4 : 8;
    }
    return ++this.rows >= this.#maxRows || this.#bytes >= BATCH_BYTES;
  }

  take(): Batch {
    const { rows } = this;
    const columns = this.#fields.map((field, i) => columnFrom(this.#values[i], field, this.#converters[i]));
    this.#values = this.#fields.map(() => []);
    this.rows = this.#bytes = 0;
    return { fields: this.#fields, columns, rows };
  }
}
