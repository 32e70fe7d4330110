import { putBase64, putUuid } from './binaries';
import { putDate, putInfinity, putOffset, putTime, putWallClock } from './datetimes';
import { putDecimal } from './decimals';
import { putSigned, putUnsigned } from './digits';
import { putDouble, putFloat } from './floats';
import { Kind, Node, offsetAt } from './node';
import { putBytes } from './output';

/** The words `true` and `false`, first letter lowest. */
const TRUE: u64 = 0x65757274;
const FALSE: u64 = 0x65736c6166;

function putBoolean(out: usize, bits: usize, row: usize): usize {
  const bit = (<u32>load<u8>(bits + (row >> 3)) >> <u32>(row & 7)) & 1;
  store<u64>(out, select(TRUE, FALSE, bit));
  return out + 5 - bit;
}

function putDays(out: usize, days: i32): usize {
  return abs(days) == i32.MAX_VALUE ? putInfinity(out, days < 0) : putDate(out, days);
}

function putTimestamp(out: usize, node: Node, row: usize): usize {
  const ticks = load<i64>(node.values + (row << 3));
  if (abs(ticks) == i64.MAX_VALUE && node.detail != 1) return putInfinity(out, ticks < 0);
  const offset = node.offsets == 0 ? 0 : <i32>offsetAt(node, row);
  out = putWallClock(out, ticks, node.detail, offset);
  return node.offsets == 0 ? out : putOffset(out, offset);
}

function putBinary(out: usize, node: Node, row: usize): usize {
  if (node.offsets == 0) return putBase64(out, node.values + row * node.detail, node.detail);
  return putBase64(out, node.values + offsetAt(node, row), offsetAt(node, row + 1) - offsetAt(node, row));
}

/** Prints a value that is neither null nor nested, with no quotes or escapes. */
export function putScalar(out: usize, node: Node, row: usize): usize {
  const values = node.values;
  switch (node.kind) {
    case Kind.Boolean:
      return putBoolean(out, values, row);
    case Kind.Int8:
      return putSigned(out, load<i8>(values + row));
    case Kind.Int16:
      return putSigned(out, load<i16>(values + (row << 1)));
    case Kind.Int32:
      return inline.always(putSigned(out, load<i32>(values + (row << 2))));
    case Kind.Int64:
      return inline.always(putSigned(out, load<i64>(values + (row << 3))));
    case Kind.Uint8:
      return putUnsigned(out, load<u8>(values + row));
    case Kind.Uint16:
      return putUnsigned(out, load<u16>(values + (row << 1)));
    case Kind.Uint32:
      return putUnsigned(out, load<u32>(values + (row << 2)));
    case Kind.Uint64:
      return putUnsigned(out, load<u64>(values + (row << 3)));
    case Kind.Float32:
      return putFloat(out, load<f32>(values + (row << 2)), node.words);
    case Kind.Float64:
      return putDouble(out, load<f64>(values + (row << 3)), node.words);
    case Kind.Decimal:
      return putDecimal(out, values + (row << 4), node.detail);
    case Kind.Date:
      return inline.always(putDays(out, load<i32>(values + (row << 2))));
    case Kind.Time:
      return putTime(out, load<u64>(values + (row << 3)), node.detail);
    case Kind.Timestamp:
      return putTimestamp(out, node, row);
    case Kind.Uuid:
      return putUuid(out, values + (row << 4));
    case Kind.Binary:
      return putBinary(out, node, row);
    default:
      return putBytes(out, values + offsetAt(node, row), offsetAt(node, row + 1) - offsetAt(node, row));
  }
}
