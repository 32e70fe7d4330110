// Spark's order and hash, written plainly over stored values.
import { childFields } from '#dist/schema/types.js';

function compareLists(a, b, compareAt) {
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    const order = compareAt(i);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

export function compareRows(fields, a, b) {
  return compareLists(a, b, (i) => compareValues(fields[i].type, a[i], b[i]));
}

function compareValues(type, a, b) {
  if (a === null || b === null) return (b === null) - (a === null);
  if (type.kind === 'struct') return compareRows(type.fields, a, b);
  if (type.kind === 'array') return compareLists(a, b, (i) => compareValues(type.element.type, a[i], b[i]));
  if (type.kind === 'map') return compareLists(a, b, (i) => compareRows(childFields(type), a[i], b[i]));
  if (typeof a === 'string' || a instanceof Uint8Array) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (Number.isNaN(a) || Number.isNaN(b)) return Number.isNaN(a) - Number.isNaN(b);
  return (a > b) - (a < b);
}

const rotate = (word, bits) => (word << bits) | (word >>> (32 - bits));

function murmur3(bytes, seed) {
  const whole = bytes.length & ~3;
  let hash = seed;
  for (let at = 0; at < bytes.length; at += at < whole ? 4 : 1) {
    const word = at < whole ? bytes.readInt32LE(at) : bytes.readInt8(at);
    hash = Math.imul(rotate(hash ^ Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593), 13), 5) + 0xe6546b64;
  }
  hash ^= bytes.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function shortestBigEndian(value) {
  let size = 1;
  while (BigInt.asIntN(8 * size, value) !== value) size++;
  const digits = BigInt.asUintN(8 * size, value).toString(16);
  return Buffer.from(digits.padStart(2 * size, '0'), 'hex');
}

function hashedBytes(type, value) {
  const bytesOf = (numbers) => Buffer.from(numbers.buffer);
  if (typeof value === 'string' || value instanceof Uint8Array) return Buffer.from(value);
  if (type.kind === 'float32')
    return bytesOf(Number.isNaN(value) ? Int32Array.of(0x7fc00000) : Float32Array.of(value + 0));
  if (type.kind === 'float64')
    return bytesOf(Number.isNaN(value) ? Int32Array.of(0, 0x7ff80000) : Float64Array.of(value + 0));
  if (type.precision > 18) return shortestBigEndian(value);
  return bytesOf(typeof value === 'bigint' ? BigInt64Array.of(value) : Int32Array.of(value));
}

export function hashRow(fields, row, seed = 42) {
  return row.reduce((hash, value, i) => hashValue(fields[i].type, value, hash), seed);
}

function hashValue(type, value, seed) {
  if (value === null) return seed;
  if (type.kind === 'struct') return hashRow(type.fields, value, seed);
  if (type.kind === 'array') return value.reduce((hash, item) => hashValue(type.element.type, item, hash), seed);
  return murmur3(hashedBytes(type, value), seed);
}
