// Turns dense values of a physical type into the values of a column: the reverse of the writer's `toPhysical`.
import { isAscii, isUtf8 } from 'node:buffer';
import { RowraceError } from '../../../errors.js';
import { byteWidth } from '../../../schema/types.js';
import { type DenseValues, startOf } from '../../columnar/dense.js';
import { notText } from '../../columnar/errors.js';
import { corrupt } from '../errors.js';
import type { ParquetKernel } from '../kernel.js';
import { Physical } from '../metadata.js';
import type { Leaf } from './leaf.js';
import type { Workspace } from './pages.js';
import { isByteArray } from './statistics.js';

/** Leaves `values` as they are. */
export function fromPhysical({ kernel, options }: Workspace, leaf: Leaf, values: DenseValues): DenseValues {
  const { exports } = kernel;
  const { type } = leaf;
  const { data, offsets, width, count } = values;
  const size = byteWidth(type);
  if (type.kind === 'string') checkText(kernel, values);
  const isBigEndian = type.kind === 'decimal' && isByteArray(leaf);
  if (size === 0 || (size === width && !isBigEndian && !leaf.millis)) return values;

  const target = kernel.alloc(count * size);
  if (isBigEndian) {
    if (!exports.fromBigEndian(data, offsets, width, count, target))
      throw corrupt('a decimal has more digits than its type');
  } else if (type.kind === 'decimal') {
    exports.widenToInt128(data, width, count, target);
  } else if (leaf.millis) {
    if (!exports.millisToMicros(data, width, count, target))
      throw badValue(
        'a timestamp is too far from 1970 to be held in microseconds; leave the column out with .select()',
      );
  } else if (leaf.physical !== Physical.INT96) {
    exports.narrowIntegers(data, width, count, target, size);
  } else if (options.int96Unit === 'ns') {
    if (!exports.int96ToNanos(data, count, target))
      throw badValue(
        'a timestamp is outside the years 1677 to 2262, which nanoseconds can hold; set option int96Unit=us',
      );
  } else if (!exports.int96ToMicros(data, count, target) && options.int96Unit === undefined) {
    throw badValue(
      'an INT96 timestamp has nanoseconds; keep them with option int96Unit=ns, or drop them with option int96Unit=us',
    );
  }
  return { count, data: target, offsets: 0, width: size };
}

function checkText(kernel: ParquetKernel, values: DenseValues): void {
  const { data, offsets, count } = values;
  const text = kernel.bytes.subarray(data, data + startOf(kernel, values, count));
  if (isAscii(text) || (isUtf8(text) && kernel.exports.startOnCharacters(data, offsets, count))) return;
  throw notText();
}

function badValue(reason: string): RowraceError {
  return new RowraceError('BAD_VALUE', reason);
}
