import { type DataType as ArrowDataType, type Data, type RecordBatch, Schema, Type, Vector } from 'apache-arrow';
import type { RecordBatch as BatchHeader, DictionaryBatch } from 'apache-arrow/ipc/metadata/message';
import { CompressedVectorLoader } from 'apache-arrow/visitor/vectorloader';
import { fromArrow } from '../../columns/arrow/from-arrow.js';
import { type ArrowTypeShape, fieldsOfArrow } from '../../columns/arrow/types.js';
import type { Batch } from '../../columns/batch.js';
import { buffersOf, freeBuffers } from '../../columns/buffers.js';
import { fieldFinder } from '../../columns/conform.js';
import type { Field } from '../../schema/types.js';
import { decompressBuffers } from './compression.js';
import { checkSize, corrupt, guarded } from './errors.js';
import type { Limits } from './messages.js';

const BATCH_BYTES = 1 << 20;
/** A very wide batch is let grow to this for each column, or its columns would cost more than their values. */
const MIN_COLUMN_BYTES = 512;
const BATCH_ROWS = 1 << 16;

/** Decodes the messages that follow one schema. */
export class Decoder {
  /** The columns that its batches have, with the types of the data. */
  readonly fields: Field[];
  readonly #schema: Schema;
  readonly #selection: Schema;
  readonly #positions: number[];
  readonly #limits: Limits;
  readonly #dictionaries = new Map<number, Vector>();

  /** Only the columns that `wanted` names are converted, so the others may have types that rowrace lacks. */
  constructor(schema: Schema, limits: Limits, wanted?: Field[]) {
    guarded(() => checkTypes(schema.fields));
    this.#schema = schema;
    this.#limits = limits;
    this.#positions = wanted ? positionsOf(schema, wanted) : [...schema.fields.keys()];
    this.#selection = guarded(() => new Schema(this.#positions.map((position) => schema.fields[position])));
    this.fields = guarded(() => fieldsOfArrow(this.#selection));
  }

  async addDictionary({ id, isDelta, data: header }: DictionaryBatch, body: Uint8Array): Promise<void> {
    const type = this.#schema.dictionaries.get(id);
    if (!type) throw corrupt('a dictionary belongs to no column');
    const { columns } = await this.#load(header, body, [type]);
    const earlier = isDelta ? (this.#dictionaries.get(id)?.data ?? []) : [];
    const dictionary = guarded(() => new Vector([...earlier, ...columns]));
    checkSize('a dictionary', dictionary.byteLength, this.#limits.maxMessageBytes);
    this.#dictionaries.set(id, dictionary);
  }

  /** The rows of one record batch, in parts of about 1 MiB unless it is very wide. It frees `body`. */
  async *batches(header: BatchHeader, body: Uint8Array): AsyncGenerator<Batch> {
    const types = this.#schema.fields.map(({ type }) => type);
    const { columns, buffers } = await this.#load(header, body, types);
    const rows = header.length;
    // Dictionaries are expanded, so each adds its average entry to a row.
    let rowBytes = buffers.reduce((sum, { length }) => sum + length, 0) / rows;
    for (const { byteLength, length } of this.#dictionaries.values()) rowBytes += byteLength / (length || 1);
    const batchBytes = Math.max(BATCH_BYTES, MIN_COLUMN_BYTES * types.length);
    const step = Math.ceil(
      rows / Math.max(1, Math.round((rows * rowBytes) / batchBytes), Math.ceil(rows / BATCH_ROWS)),
    );
    for (let start = 0; start < rows; start += step) {
      const length = Math.min(step, rows - start);
      yield guarded(() => {
        const children = this.#positions.map((position) => columns[position].slice(start, length));
        return fromArrow({ schema: this.#selection, data: { length, children } } as RecordBatch);
      });
    }
    freeBuffers(buffersOf(buffers));
  }

  async #load(
    header: BatchHeader,
    body: Uint8Array,
    types: ArrowDataType[],
  ): Promise<{ columns: Data[]; buffers: Uint8Array[] }> {
    const { nodes, buffers: regions, variadicBufferCounts, compression } = header;
    const limit = this.#limits.maxMessageBytes;
    checkHeader(header, body.length, limit);
    let buffers = regions.map(({ offset, length }) => body.subarray(offset, offset + length));
    if (compression) {
      buffers = await decompressBuffers(buffers, compression.type, limit);
      freeBuffers(buffersOf([body]));
    }
    buffers = buffers.map((buffer) => (buffer.byteOffset % 8 === 0 ? buffer : buffer.slice()));
    const version = this.#schema.metadataVersion;
    const loader = new Loader(buffers, nodes, regions, this.#dictionaries, version, variadicBufferCounts);
    const columns = guarded(() => loader.visitMany(types) as Data[]);
    if (columns.some(({ length }) => length !== header.length)) throw corrupt('a column is not as long as its batch');
    return { columns, buffers };
  }
}

/** Takes buffers that are already apart, compressed or not. */
class Loader extends CompressedVectorLoader {
  protected override readNullBitmap<T extends ArrowDataType>(type: T, nullCount: number): Uint8Array {
    const bitmap = super.readNullBitmap(type, nullCount);
    if (nullCount > 0 && bitmap.length === 0) throw corrupt('a column with nulls does not say where they are');
    return bitmap;
  }
}

function positionsOf(schema: Schema, wanted: Field[]): number[] {
  const named = schema.fields.map(({ name }) => ({ name: name ?? '' }) as Field);
  const find = fieldFinder(named, wanted);
  const names = new Set(wanted.map(({ name }) => named[find(name)]?.name));
  return [...named.keys()].filter((position) => names.has(named[position].name));
}

function checkHeader(
  { length, nodes, buffers, variadicBufferCounts }: BatchHeader,
  bodyBytes: number,
  limit: number,
): void {
  // Nulls and empty structs take no space, so each value is counted as a byte.
  for (const node of [{ length }, ...nodes]) checkSize('a column', node.length, limit);
  let used = 0;
  for (const { offset, length: size } of buffers) {
    used += size;
    if (offset < 0 || size < 0 || offset + size > bodyBytes || used > bodyBytes)
      throw corrupt('a buffer is out of range');
  }
  if (variadicBufferCounts.some((count) => count < 0 || count > buffers.length)) throw corrupt('buffers are missing');
}

function checkTypes(fields: Schema['fields']): void {
  for (const { type } of fields) {
    const values: ArrowDataType = type.dictionary ?? type;
    if (!isValidType(values) || (type.indices && !isValidType(type.indices))) throw corrupt('a type is not valid');
    checkTypes(values.children ?? []);
  }
}

function isValidType(type: ArrowTypeShape): boolean {
  const { bitWidth = 0, precision = 0, unit = 0, byteWidth = 0, listSize = 0, children = [] } = type;
  switch (type.typeId) {
    case Type.Int:
      return [8, 16, 32, 64].includes(bitWidth);
    case Type.Float:
      return [0, 1, 2].includes(precision);
    case Type.Decimal:
      return [32, 64, 128, 256].includes(bitWidth);
    case Type.Date:
      return [0, 1].includes(unit);
    case Type.Time:
      return [0, 1, 2, 3].includes(unit) && bitWidth === (unit < 2 ? 32 : 64);
    case Type.Timestamp:
      return [0, 1, 2, 3].includes(unit);
    case Type.Map:
      return children[0]?.type.typeId === Type.Struct && children[0].type.children.length === 2;
    default:
      return byteWidth >= 0 && listSize >= 0;
  }
}
