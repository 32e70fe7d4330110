// Values as the bytes of cells. Scalars are as HBase's `Bytes` class and Spark's connector make them; nested values
// and the types that those lack are text.
import { isUtf8 } from 'node:buffer';
import { bufferOf } from '../../columns/buffers.js';
import type { Scalar, StoredValue } from '../../columns/scalar.js';
import { byteWidth, type DataType, isFloat, isInteger, isNested } from '../../schema/types.js';
import { decimalBytes, decimalTextOf, floatBytes, integerBytes } from '../common/java-bytes.js';
import type { TimestampMode } from '../common/options.js';
import { fitBytes, millisOf, scalarOfMillis, type Temporal, textOfScalar, textParser } from '../common/scalars.js';
import { jsonDecoder, jsonEncoder } from './json-cells.js';

export interface CellCodec {
  encode(value: never): Buffer;
  /** Undefined for bytes that are no value of the type. */
  decode(bytes: Buffer): StoredValue | undefined;
}

function ofWidth(width: number, encode: CellCodec['encode'], decode: CellCodec['decode']): CellCodec {
  return { encode, decode: (bytes) => (bytes.length === width ? decode(bytes) : undefined) };
}

function ofText(print: (value: never) => string, parse: (text: string) => StoredValue | undefined): CellCodec {
  return {
    encode: (value) => Buffer.from(print(value)),
    decode: (bytes) => (isUtf8(bytes) ? parse(bytes.toString()) : undefined),
  };
}

function integerCodec(type: DataType): CellCodec {
  const [width, isUnsigned] = [byteWidth(type), type.kind.startsWith('u')];
  if (width === 8) {
    return ofWidth(
      8,
      (value: bigint) => integerBytes(value, 8),
      (bytes) => (isUnsigned ? bytes.readBigUInt64BE() : bytes.readBigInt64BE()),
    );
  }
  const spare = 32 - 8 * width;
  return ofWidth(
    width,
    (value: number) => integerBytes((value << spare) >> spare, width),
    (bytes) => (isUnsigned ? bytes.readUIntBE(0, width) : bytes.readIntBE(0, width)),
  );
}

export function cellCodec(type: DataType, mode: TimestampMode): CellCodec {
  if (isNested(type)) return ofText(jsonEncoder(type), jsonDecoder(type));
  if (isInteger(type)) return integerCodec(type);
  if (isFloat(type)) {
    const width = type.kind === 'float64' ? 8 : 4;
    return ofWidth(
      width,
      (value: number) => floatBytes(value, width),
      (bytes) => (width === 8 ? bytes.readDoubleBE() : bytes.readFloatBE()),
    );
  }
  if (type.kind === 'date' || (type.kind === 'timestamp' && mode !== 'text')) {
    return ofWidth(
      8,
      (value: Scalar) => integerBytes(millisOf(value, type as Temporal, mode), 8),
      (bytes) => scalarOfMillis(bytes.readBigInt64BE(), type as Temporal),
    );
  }
  const parse = textParser(type);
  switch (type.kind) {
    case 'boolean':
      return ofWidth(
        1,
        (value: boolean) => Buffer.of(value ? 0xff : 0),
        (bytes) => bytes[0] !== 0,
      );
    case 'decimal':
      return {
        encode: (value: bigint) => decimalBytes(value, type.scale),
        decode: (bytes) => (bytes.length > 4 && bytes.length < 1024 ? parse(decimalTextOf(bytes)) : undefined),
      };
    case 'binary':
    case 'fixedBinary':
      return { encode: bufferOf, decode: (bytes) => fitBytes(bytes, type) };
    default:
      return ofText((value: Scalar) => textOfScalar(value, type), parse);
  }
}
