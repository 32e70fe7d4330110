// Thrift's compact protocol. A structure is described once, which yields its reader, its writer and its type.
import { freeBuffers } from '../../columns/buffers.js';
import { overLimit } from '../columnar/errors.js';
import { corrupt } from './errors.js';

const WIRE = {
  true: 1,
  false: 2,
  i8: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  set: 10,
  map: 11,
  struct: 12,
  uuid: 13,
};
const FIXED_SIZES: Record<number, number> = {
  [WIRE.true]: 1,
  [WIRE.false]: 1,
  [WIRE.i8]: 1,
  [WIRE.double]: 8,
  [WIRE.uuid]: 16,
};
const MAX_DEPTH = 64;
const LARGE_OUTPUT_BYTES = 1 << 18;
/** An item of a list may take one byte in a file and a hundred in memory, so items count against the size limit too. */
const BYTES_PER_ITEM = 64;
const FREE_ITEMS = 1 << 16;

function isBoolean(wire: number): boolean {
  return wire === WIRE.true || wire === WIRE.false;
}

function isInteger(wire: number): boolean {
  return wire >= WIRE.i16 && wire <= WIRE.i64;
}

export class ThriftReader {
  readonly bytes: Uint8Array;
  at = 0;
  /** Whether a read failed for want of bytes. */
  exhausted = false;
  readonly #maxBytes: number;
  #items = 0;

  constructor(bytes: Uint8Array, maxBytes = Number.POSITIVE_INFINITY) {
    this.bytes = bytes;
    this.#maxBytes = maxBytes;
  }

  /** Called before `count` items are built. */
  reserveItems(count: number): void {
    this.#items += count;
    if ((this.#items - FREE_ITEMS) * BYTES_PER_ITEM <= this.#maxBytes) return;
    throw overLimit(`the metadata lists at least ${this.#items} items`, 'maxFooterBytes', this.#maxBytes);
  }

  byte(): number {
    return this.bytes[this.advance(1)];
  }

  /** Passes `size` bytes, and gives where they start. */
  advance(size: number): number {
    this.#expect(size);
    this.at += size;
    return this.at - size;
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 64; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw corrupt('a number in its metadata is too long');
  }

  zigzag(): number {
    const value = this.varint();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  listHeader(): { length: number; wire: number } {
    const header = this.byte();
    const length = header >>> 4 === 15 ? this.varint() : header >>> 4;
    this.#expect(length);
    return { length, wire: header & 15 };
  }

  skip(wire: number, depth = 0): void {
    if (depth > MAX_DEPTH) throw corrupt('its metadata is nested too deeply');
    if (isInteger(wire)) this.varint();
    else if (wire === WIRE.binary) this.advance(this.varint());
    else if (wire === WIRE.struct) {
      for (let header = this.byte(); header !== 0; header = this.byte()) {
        if (header < 16) this.varint();
        if (!isBoolean(header & 15)) this.skip(header & 15, depth + 1);
      }
    } else if (wire === WIRE.list || wire === WIRE.set) {
      const items = this.listHeader();
      for (let i = 0; i < items.length; i++) this.skip(items.wire, depth + 1);
    } else if (wire === WIRE.map) {
      const pairs = this.varint();
      const wires = pairs > 0 ? this.byte() : 0;
      for (let i = 0; i < 2 * pairs; i++) this.skip(i % 2 ? wires & 15 : wires >>> 4, depth + 1);
    } else if (wire in FIXED_SIZES) this.advance(FIXED_SIZES[wire]);
    else throw corrupt('its metadata has a field of no known type');
  }

  #expect(size: number): void {
    if (size <= this.bytes.length - this.at) return;
    this.exhausted = true;
    throw corrupt('its metadata ends too soon');
  }
}

class ThriftWriter {
  bytes = new Uint8Array(64);
  size = 0;

  byte(value: number): void {
    this.#reserve(1);
    this.bytes[this.size++] = value;
  }

  append(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.bytes.set(bytes, this.size);
    this.size += bytes.length;
  }

  varint(value: number): void {
    for (; value >= 0x80; value = Math.floor(value / 128)) this.byte((value % 128) | 0x80);
    this.byte(value);
  }

  #reserve(size: number): void {
    if (this.size + size <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(this.size + size, 2 * this.size));
    larger.set(this.bytes);
    this.free();
    this.bytes = larger;
  }

  /** The footer of a wide table has tens of megabytes, which should not wait for the collector. */
  free(): void {
    if (this.size > LARGE_OUTPUT_BYTES) freeBuffers([this.bytes.buffer]);
  }
}

export interface Thrift<Value> {
  wire: number;
  read(input: ThriftReader): Value;
  write(output: ThriftWriter, value: Value): void;
}

export type ValueOf<Type> = Type extends Thrift<infer Value> ? Value : never;

export function decode<Value>(type: Thrift<Value>, bytes: Uint8Array, maxBytes?: number): Value {
  return type.read(new ThriftReader(bytes, maxBytes));
}

export function encode<Value>(type: Thrift<Value>, value: NoInfer<Value>): Uint8Array {
  const output = new ThriftWriter();
  type.write(output, value);
  const encoded = output.bytes.slice(0, output.size);
  output.free();
  return encoded;
}

/** Encodes the value that `valueFor` gives for each item into one buffer, so that no two values need exist at once. */
export function encodeEach<Item, Value>(
  type: Thrift<Value>,
  items: Item[],
  valueFor: (item: Item) => NoInfer<Value>,
): Uint8Array[] {
  const output = new ThriftWriter();
  const ends = items.map((item) => {
    type.write(output, valueFor(item));
    return output.size;
  });
  return ends.map((end, i) => output.bytes.subarray(ends[i - 1] ?? 0, end));
}

function integer(wire: number): Thrift<number> {
  return {
    wire,
    read: (input) => input.zigzag(),
    write: (output, value) => output.varint(value < 0 ? -2 * value - 1 : 2 * value),
  };
}

export const i32 = integer(WIRE.i32);
export const i64 = integer(WIRE.i64);
export const i8: Thrift<number> = {
  wire: WIRE.i8,
  read: (input) => input.byte(),
  write: (output, value) => output.byte(value),
};

/** As an item of a list. A structure holds a boolean in the field's header. */
export const bool: Thrift<boolean> = {
  wire: WIRE.true,
  read: (input) => input.byte() === WIRE.true,
  write: (output, value) => output.byte(value ? WIRE.true : WIRE.false),
};

export const binary: Thrift<Uint8Array> = {
  wire: WIRE.binary,
  read: (input) => input.bytes.subarray(input.advance(input.varint()), input.at),
  write(output, value) {
    output.varint(value.length);
    output.append(value);
  },
};

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export const string: Thrift<string> = {
  wire: WIRE.binary,
  read: (input) => utf8.decode(binary.read(input)),
  write: (output, value) => binary.write(output, Buffer.from(value)),
};

/** A structure that is left encoded, which takes a tenth of the memory. */
export const encodedStruct: Thrift<Uint8Array> = {
  wire: WIRE.struct,
  read(input) {
    const start = input.at;
    input.skip(WIRE.struct);
    return input.bytes.subarray(start, input.at);
  },
  write: (output, value) => output.append(value),
};

function fits(type: Thrift<unknown>, wire: number): boolean {
  return type.wire === wire || (type === bool && isBoolean(wire)) || (isInteger(type.wire) && isInteger(wire));
}

export function list<Item>(item: Thrift<Item>): Thrift<Item[]> {
  return {
    wire: WIRE.list,
    read(input) {
      const { length, wire } = input.listHeader();
      if (length > 0 && !fits(item, wire)) throw corrupt('a list in its metadata has items of the wrong type');
      input.reserveItems(length);
      const items: Item[] = [];
      while (items.length < length) items.push(item.read(input));
      return items;
    },
    write(output, items) {
      output.byte((Math.min(items.length, 15) << 4) | item.wire);
      if (items.length >= 15) output.varint(items.length);
      for (const value of items) item.write(output, value);
    },
  };
}

type Member = readonly [id: number, type: Thrift<unknown>, presence?: 'required'];
type RequiredNames<Members> = {
  [Name in keyof Members]: Members[Name] extends { 2: 'required' } ? Name : never;
}[keyof Members];
type Struct<Members extends Record<string, Member>> = {
  -readonly [Name in keyof Members]?: ValueOf<Members[Name][1]>;
} & { [Name in RequiredNames<Members>]: ValueOf<Members[Name][1]> };

/** Members are listed by ascending id. Those of a file that are not listed are skipped. */
export function struct<const Members extends Record<string, Member>>(members: Members): Thrift<Struct<Members>> {
  const fields = Object.entries(members).map(([name, [id, type, presence]]) => ({ name, id, type, presence }));
  const byId = new Map(fields.map((field) => [field.id, field]));
  return {
    wire: WIRE.struct,
    read(input) {
      const value: Record<string, unknown> = {};
      for (let id = 0, header = input.byte(); header !== 0; header = input.byte()) {
        id = header < 16 ? input.zigzag() : id + (header >>> 4);
        const wire = header & 15;
        const field = byId.get(id);
        if (field && fits(field.type, wire))
          value[field.name] = isBoolean(wire) ? wire === WIRE.true : field.type.read(input);
        else if (!isBoolean(wire)) input.skip(wire);
      }
      for (const { name, presence } of fields) {
        if (presence && value[name] === undefined) throw corrupt(`its metadata lacks the field ${name}`);
      }
      return value as Struct<Members>;
    },
    write(output, value) {
      let previous = 0;
      for (const { name, id, type } of fields) {
        const member = (value as Record<string, unknown>)[name];
        if (member === undefined) continue;
        const wire = member === false ? WIRE.false : type.wire;
        output.byte(id - previous < 16 ? ((id - previous) << 4) | wire : wire);
        if (id - previous >= 16) i32.write(output, id);
        if (type !== bool) type.write(output, member);
        previous = id;
      }
      output.byte(0);
    },
  };
}
