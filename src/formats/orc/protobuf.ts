// As much of Protocol Buffers as ORC's metadata needs, driven by tables.
import { bufferOf } from '../../columns/buffers.js';
import { overLimit } from '../columnar/errors.js';
import { corrupt } from './errors.js';

interface Scalars {
  uint: number;
  sint: bigint;
  bool: boolean;
  double: number;
  string: string;
  bytes: Uint8Array;
}

type FieldType = keyof Scalars | MessageType;
/** A message's fields by name: the number, the type, and whether it repeats. */
export interface MessageType {
  readonly [name: string]: readonly [number, FieldType, 'repeated'?];
}

type ValueOf<Type> = Type extends keyof Scalars ? Scalars[Type] : Type extends MessageType ? Message<Type> : never;
export type Message<Type extends MessageType> = {
  -readonly [Name in keyof Type]?: Type[Name][2] extends 'repeated' ? ValueOf<Type[Name][1]>[] : ValueOf<Type[Name][1]>;
};

const VARINT = 0;
const FIXED_64 = 1;
const DELIMITED = 2;
const FIXED_32 = 5;
/** About what a decoded item takes in memory, however few bytes it was stored in. */
const ITEM_BYTES = 32;

function wireTypeOf(type: FieldType): number {
  if (type === 'uint' || type === 'sint' || type === 'bool') return VARINT;
  return type === 'double' ? FIXED_64 : DELIMITED;
}

const namesByNumber = new WeakMap<MessageType, Map<number, string>>();

function nameOf(type: MessageType, number: number): string | undefined {
  if (!namesByNumber.has(type)) {
    namesByNumber.set(type, new Map(Object.entries(type).map(([name, field]) => [field[0], name])));
  }
  return namesByNumber.get(type)?.get(number);
}

class Decoder {
  readonly #bytes: Buffer;
  readonly #maxBytes: number;
  #at = 0;
  #items = 0;

  constructor(bytes: Uint8Array, maxBytes: number) {
    this.#bytes = bufferOf(bytes);
    this.#maxBytes = maxBytes;
  }

  message(type: MessageType, end: number): object {
    const message: Record<string, unknown> = {};
    while (this.#at < end) {
      const key = this.#uint(end);
      const wireType = key % 8;
      const name = nameOf(type, Math.floor(key / 8));
      if (name === undefined) {
        this.#skip(wireType, end);
        continue;
      }
      const [, fieldType, repeats] = type[name];
      const isPacked = repeats && fieldType === 'uint' && wireType === DELIMITED;
      if (!isPacked && wireType !== wireTypeOf(fieldType)) throw corrupt(`the metadata has a bad ${name}`);
      if (!repeats) {
        message[name] = this.#value(fieldType, end);
        continue;
      }
      message[name] ??= [];
      const items = message[name] as unknown[];
      if (!isPacked) this.#append(items, this.#value(fieldType, end));
      else for (const last = this.#delimitedEnd(end); this.#at < last; ) this.#append(items, this.#uint(last));
    }
    return message;
  }

  #append(items: unknown[], item: unknown): void {
    if (++this.#items * ITEM_BYTES > this.#maxBytes)
      throw overLimit(`the metadata lists at least ${this.#items} items`, 'maxFooterBytes', this.#maxBytes);
    items.push(item);
  }

  #value(type: FieldType, end: number): unknown {
    if (type === 'uint') return this.#uint(end);
    if (type === 'bool') return this.#uint(end) !== 0;
    if (type === 'sint') return this.#sint(end);
    if (type === 'double') return this.#bytes.readDoubleLE(this.#advance(8, end));
    if (typeof type === 'object') return this.message(type, this.#delimitedEnd(end));
    const start = this.#advance(this.#uint(end), end);
    return type === 'string' ? this.#bytes.toString('utf8', start, this.#at) : this.#bytes.subarray(start, this.#at);
  }

  #skip(wireType: number, end: number): void {
    if (wireType === VARINT) this.#uint(end);
    else if (wireType === DELIMITED) this.#advance(this.#uint(end), end);
    else if (wireType === FIXED_64 || wireType === FIXED_32) this.#advance(wireType === FIXED_64 ? 8 : 4, end);
    else throw corrupt('the metadata has a field of no known kind');
  }

  /** Gives the position before the step. */
  #advance(size: number, end: number): number {
    if (size > end - this.#at) throw corrupt('the metadata ends inside a field');
    this.#at += size;
    return this.#at - size;
  }

  #delimitedEnd(end: number): number {
    const size = this.#uint(end);
    this.#at = this.#advance(size, end);
    return this.#at + size;
  }

  /** Exact up to 2^53, which no sound size or count passes. */
  #uint(end: number): number {
    for (let value = 0, scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.#bytes[this.#advance(1, end)];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw corrupt('the metadata has a number with no end');
  }

  #sint(end: number): bigint {
    const start = this.#at;
    this.#uint(end);
    let value = 0n;
    for (let at = this.#at - 1; at >= start; at--) value = (value << 7n) | BigInt(this.#bytes[at] & 127);
    return (BigInt.asUintN(64, value) >> 1n) ^ -(value & 1n);
  }
}

/** `maxBytes` bounds the memory that the result takes. */
export function decode<Type extends MessageType>(type: Type, bytes: Uint8Array, maxBytes: number): Message<Type> {
  return new Decoder(bytes, maxBytes).message(type, bytes.length);
}

function pushUint(out: number[], value: number): void {
  let rest = value;
  for (; rest > 127; rest = Math.floor(rest / 128)) out.push((rest % 128) | 128);
  out.push(rest);
}

function pushSint(out: number[], value: bigint): void {
  let rest = (value << 1n) ^ (value >> 63n);
  for (; rest > 127n; rest >>= 7n) out.push(Number(rest & 127n) | 128);
  out.push(Number(rest));
}

function pushDelimited(out: number[], bytes: Uint8Array | number[]): void {
  pushUint(out, bytes.length);
  for (const byte of bytes) out.push(byte);
}

function pushField(out: number[], number: number, type: FieldType, value: unknown): void {
  pushUint(out, number * 8 + wireTypeOf(type));
  if (type === 'uint' || type === 'bool') pushUint(out, Number(value));
  else if (type === 'sint') pushSint(out, value as bigint);
  else if (type === 'double') out.push(...new Uint8Array(Float64Array.of(value as number).buffer));
  else if (type === 'string') pushDelimited(out, Buffer.from(value as string));
  else pushDelimited(out, type === 'bytes' ? (value as Uint8Array) : bytesOf(type, value as object));
}

function bytesOf(type: MessageType, message: object): number[] {
  const out: number[] = [];
  for (const name in type) {
    const value = (message as Record<string, unknown>)[name];
    if (value === undefined) continue;
    const [number, fieldType, repeats] = type[name];
    if (!repeats) {
      pushField(out, number, fieldType, value);
    } else if (fieldType !== 'uint') {
      for (const item of value as unknown[]) pushField(out, number, fieldType, item);
    } else if ((value as number[]).length > 0) {
      const packed: number[] = [];
      for (const item of value as number[]) pushUint(packed, item);
      pushField(out, number, 'bytes', packed);
    }
  }
  return out;
}

export function encode<Type extends MessageType>(type: Type, message: Message<Type>): Uint8Array {
  return Uint8Array.from(bytesOf(type, message));
}
