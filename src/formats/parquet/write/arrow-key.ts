// The footer's key for Arrow: an IPC schema message in base64. Loading apache-arrow for it would take longer than
// writing most files, so the few flatbuffer tables of Arrow's Schema.fbs are laid out here.
import { ArrowType, EXTENSION_KEY, UUID_EXTENSION } from '../../../columns/arrow/types.js';
import { byteWidth, type DataType, type Field, field, structOf } from '../../../schema/types.js';
import type { Leaf } from './schema.js';

/** A flatbuffer table: its members in the order of their ids. Every scalar fits 32 bits. */
interface Table {
  members: (number | string | Table | Table[] | undefined)[];
}

const METADATA_V5 = 4;
const SCHEMA_MESSAGE = 1;
const CONTINUATION = -1;
/** Readers refuse flatbuffers that are more than 64 tables deep. */
const MAX_ARROW_DEPTH = 56;
const TIME_UNITS = { ms: 1, us: 2, ns: 3 };

function table(...members: Table['members']): Table {
  return { members };
}

export function arrowKeys(fields: Field[], leaves: Leaf[]): { key: string; value: string }[] {
  if (leaves.some(({ path }) => path.length > MAX_ARROW_DEPTH)) return [];
  const unvisited = leaves.values();

  function fieldTable({ name, type, nullable }: Field): Table {
    const children = arrowChildren(type).map(fieldTable);
    const [id, details] = arrowType(type, children.length === 0 ? unvisited.next().value : undefined);
    const metadata =
      type.kind === 'uuid' ? [table(EXTENSION_KEY, UUID_EXTENSION), table('ARROW:extension:metadata', '')] : undefined;
    return table(name, Number(nullable || type.kind === 'null'), id, details, undefined, children, metadata);
  }

  const message = encodeFlatbuffer(table(METADATA_V5, SCHEMA_MESSAGE, table(undefined, fields.map(fieldTable))));
  const framed = new Int32Array(2 + message.length);
  framed.set([CONTINUATION, 4 * message.length]);
  framed.set(message, 2);
  return [{ key: 'ARROW:schema', value: Buffer.from(framed.buffer).toString('base64') }];
}

function arrowChildren(type: DataType): Field[] {
  if (type.kind === 'array') return [type.element];
  if (type.kind === 'map') return [field('entries', structOf([type.key, type.value]), false)];
  return type.kind === 'struct' ? type.fields : [];
}

const PLAIN_TYPES: Partial<Record<DataType['kind'], number>> = {
  null: ArrowType.Null,
  boolean: ArrowType.Bool,
  string: ArrowType.Utf8,
  binary: ArrowType.Binary,
  array: ArrowType.List,
  map: ArrowType.Map,
  struct: ArrowType.Struct,
};

function arrowType(type: DataType, leaf: Leaf | undefined): [id: number, details: Table] {
  const width = byteWidth(type);
  switch (type.kind) {
    case 'float16':
    case 'float32':
    case 'float64':
      return [ArrowType.Float, table(Math.log2(width) - 1)];
    case 'decimal':
      return [ArrowType.Decimal, table(type.precision, type.scale, 8 * width)];
    case 'uuid':
    case 'fixedBinary':
      return [ArrowType.FixedSizeBinary, table(width)];
    case 'date':
      return [ArrowType.Date, table(0)];
    case 'time':
      return [ArrowType.Time, table(TIME_UNITS[type.unit], 8 * width)];
    case 'timestamp': {
      const [unit = type.unit] = Object.keys(leaf?.element.logical?.timestamp?.unit ?? {});
      return [ArrowType.Timestamp, table(TIME_UNITS[unit as keyof typeof TIME_UNITS], type.utc ? 'UTC' : undefined)];
    }
    default: {
      const id = PLAIN_TYPES[type.kind];
      return id ? [id, table()] : [ArrowType.Int, table(8 * width, Number(type.kind.startsWith('int')))];
    }
  }
}

/** Gives an even number of 32-bit words. References point forward, so each object comes before those it refers to. */
function encodeFlatbuffer(root: Table): number[] {
  const words = [0];

  /** Pads the last word with zeros. */
  function pushPacked(numbers: ArrayLike<number>, bits: 8 | 16): void {
    for (let i = 0; i < numbers.length; i++) {
      const shift = (i * bits) % 32;
      if (shift === 0) words.push(0);
      words[words.length - 1] |= numbers[i] << shift;
    }
  }

  /** Writes `value`, and points the word at `from` to it. */
  function refer(from: number, value: string | Table | Table[]): void {
    const start = words.length;
    if (typeof value === 'string') {
      words[from] = 4 * (start - from);
      words.push(Buffer.byteLength(value));
      pushPacked(Buffer.from(`${value}\0`), 8);
      return;
    }
    const members = Array.isArray(value) ? value : value.members;
    if (!Array.isArray(value)) {
      // The vtable: its own size, the table's, and where each member lies in the table.
      const places = members.map((member, i) => (member === undefined ? 0 : 4 + 4 * i));
      pushPacked([4 + 2 * members.length, 4 + 4 * members.length, ...places], 16);
    }
    const head = words.length;
    words[from] = 4 * (head - from);
    words.push(Array.isArray(value) ? members.length : 4 * (head - start));
    for (const member of members) words.push(typeof member === 'number' ? member : 0);
    for (const [i, member] of members.entries()) {
      if (member !== undefined && typeof member !== 'number') refer(head + 1 + i, member);
    }
  }

  refer(0, root);
  if (words.length % 2 !== 0) words.push(0);
  return words;
}
