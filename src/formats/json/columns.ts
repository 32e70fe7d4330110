// Turns the spans in the nodes into columns, and finds the values that do not fit.
import type { Column } from '../../columns/batch.js';
import { bitmapBytes, getBit } from '../../columns/bitmap.js';
import { type ColumnRange, joinRanges, nullColumn } from '../../columns/reshape.js';
import { quote } from '../../errors.js';
import { formatType } from '../../schema/ddl.js';
import { type DataType, isNested } from '../../schema/types.js';
import { describeMisfit } from '../bad-records.js';
import type { KernelColumn } from '../parse/kernel-column.js';
import { failedRows, SPAN_BYTES, type Spans, spanText } from '../parse/spans.js';
import { getSlot } from './kernel.js';
import type { Planted } from './plant.js';
import type { JsonOptions } from './read-options.js';
import { convertScalars } from './scalars.js';
import type { Scan } from './scan.js';

export interface Misfit {
  /** The position in the column of the value that is, or holds, the misfit. */
  index: number;
  reason: string;
  /** The names that lead to it, from the column's own. */
  path: string[];
  /** Whether it is null where the schema says NOT NULL. */
  isLacking: boolean;
}

export interface Built {
  column: KernelColumn;
  misfits: Misfit[];
  /** The positions of the values that were there but did not fit. */
  failed: number[];
  /** The arrays and maps that are still to be made null, because an element or key failed. */
  spoiled: number[];
  children: Built[];
}

/** A node's spans, lengthened with nulls to `count`. */
function spansOf({ kernel }: Scan, node: number, count: number): Spans {
  const [address, capacity] = [getSlot(kernel, node, 'spans'), getSlot(kernel, node, 'capacity')];
  if (capacity >= count) return { kernel, address, count };
  const longer = kernel.alloc(count * SPAN_BYTES);
  kernel.bytes.copyWithin(longer, address, address + capacity * SPAN_BYTES);
  kernel.bytes.fill(0xff, longer + capacity * SPAN_BYTES, longer + count * SPAN_BYTES);
  return { kernel, address: longer, count };
}

function describe(text: string, isWrongKind: boolean, type: DataType, options: JsonOptions): string {
  if (type.kind === 'string') return `${describeMisfit(text, type, options)}, unless it holds half a surrogate pair`;
  if (!isWrongKind) return describeMisfit(text, type, options);
  const what = text.startsWith('"') ? `the string ${quote(text.slice(1, -1))}` : quote(text);
  return `${what} is not a valid ${formatType(type)}`;
}

/** The position of the array or map that holds an element. */
function holderOf({ kernel }: Scan, { offsets, length }: KernelColumn, element: number): number {
  let [low, high] = [0, length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (kernel.int32s[(offsets >>> 2) + middle + 1] > element) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The nulls of a NOT NULL field, but for those under a null struct. */
function lacking({ kernel }: Scan, { column, failed }: Built, struct: KernelColumn | undefined): Misfit[] {
  const own = kernel.bytes.subarray(column.validity);
  const above = struct && kernel.bytes.subarray(struct.validity);
  const misfits: Misfit[] = [];
  for (let index = 0; index < column.length && column.nullCount + failed.length > 0; index++) {
    if (getBit(own, index) || (above && !getBit(above, index))) continue;
    misfits.push({ index, reason: 'the value is missing', path: [], isLacking: true });
  }
  return misfits.concat(failed.map((index) => ({ index, reason: '', path: [], isLacking: true })));
}

/** Builds a member or the elements of `parent`, or a column when there is none. */
export function buildChild(
  scan: Scan,
  planted: Planted,
  count: number,
  parent: KernelColumn | undefined,
  options: JsonOptions,
): Built {
  const built = build(scan, planted, count, options);
  const isMember = parent === undefined || parent.type.kind === 'struct';
  const missing = planted.field.nullable ? [] : lacking(scan, built, isMember ? parent : undefined);
  const misfits = built.misfits
    .concat(missing)
    .map((misfit) =>
      isMember
        ? { ...misfit, path: [planted.field.name, ...misfit.path] }
        : { ...misfit, index: holderOf(scan, parent, misfit.index) },
    );
  return { ...built, misfits };
}

function buildNested(scan: Scan, planted: Planted, spans: Spans, options: JsonOptions): Omit<Built, 'failed'> {
  const { kernel, address, count: length } = spans;
  const { type } = planted.field;
  const validity = kernel.alloc(bitmapBytes(length));
  const nullCount = kernel.exports.packValidity(address, length, validity);
  const offsets = type.kind === 'struct' ? 0 : kernel.alloc((length + 1) * 4);
  const count = offsets === 0 ? length : kernel.exports.measureStrings(address, length, offsets);
  const column: KernelColumn = { type, length, nullCount, validity, values: 0, valueBytes: 0, offsets, children: [] };
  const children = planted.children.map((child, position) => {
    // A key that fails makes its map null, so it is not also lacking.
    const isKey = type.kind === 'map' && position === 0;
    return buildChild(
      scan,
      isKey ? { ...child, field: { ...child.field, nullable: true } } : child,
      count,
      column,
      options,
    );
  });
  column.children = children.map((child) => child.column);
  const holders = offsets === 0 ? [] : children[0].failed.map((element) => holderOf(scan, column, element));
  const spoiled = [...new Set(holders)].sort((a, b) => a - b);
  return { column, misfits: children.flatMap((child) => child.misfits), spoiled, children };
}

function build(scan: Scan, planted: Planted, count: number, options: JsonOptions): Built {
  const { type } = planted.field;
  const spans = spansOf(scan, planted.node, count);
  const wrongKinds = getSlot(scan.kernel, planted.node, 'hasMisfits') === 0 ? [] : failedRows(spans);
  const misfitsAt = (rows: number[]): Misfit[] => {
    const isWrongKind = new Set(wrongKinds);
    return rows.map((index) => {
      const reason = describe(spanText(spans, index) as string, isWrongKind.has(index), type, options);
      return { index, reason, path: [], isLacking: false };
    });
  };
  if (!isNested(type)) {
    const { column, failed } = convertScalars(scan, spans, wrongKinds, type, options);
    return { column, misfits: misfitsAt(failed), failed, spoiled: [], children: [] };
  }
  const nested = buildNested(scan, planted, spans, options);
  return {
    ...nested,
    misfits: misfitsAt(wrongKinds).concat(nested.misfits),
    failed: wrongKinds.concat(nested.spoiled),
  };
}

/** Makes the spoiled arrays and maps null, in a column that has been copied out of the kernel. */
export function withoutSpoiled(copied: Column, { misfits, spoiled, children }: Built): Column {
  if (misfits.length === 0) return copied;
  const column = { ...copied, children: copied.children.map((child, index) => withoutSpoiled(child, children[index])) };
  if (spoiled.length === 0) return column;
  const oneNull = { column: nullColumn(column.type, 1), start: 0, end: 1 };
  const ranges: ColumnRange[] = [];
  let start = 0;
  for (const index of spoiled) {
    ranges.push({ column, start, end: index }, oneNull);
    start = index + 1;
  }
  return joinRanges(column.type, [...ranges, { column, start, end: column.length }]);
}
