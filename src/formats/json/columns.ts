// Turns the spans in the nodes into columns, and finds the values that do not fit.
import type { Column } from '../../columns/batch.js';
import { bitmapBytes, getBit } from '../../columns/bitmap.js';
import { type ColumnRange, joinRanges, nullColumn } from '../../columns/reshape.js';
import { quote } from '../../errors.js';
import { formatType } from '../../schema/ddl.js';
import { type DataType, isNested } from '../../schema/types.js';
import { describeMisfit } from '../bad-records.js';
import type { KernelColumn } from '../parse/kernel-column.js';
import { failedRows, lengthSlot, SPAN_BYTES, type Spans, spanText } from '../parse/spans.js';
import { getSlot } from './kernel.js';
import type { Planted } from './plant.js';
import type { JsonReadOptions } from './read-options.js';
import { convertScalars } from './scalars.js';
import type { Scan } from './scan.js';

/** Where a column lies in the records, and where its misfits go. */
export interface Place {
  /** The names that lead to it, joined by dots. */
  path: string;
  /** The record that holds its value at `index`. */
  rowOf(index: number): number;
  /** Only a record's first misfit is described. `isLacking` says that it is null where the schema says NOT NULL. */
  report(row: number, path: string, describe: () => string, isLacking?: boolean): void;
}

interface Built {
  column: KernelColumn;
  /** The positions of the values that were there but did not fit. */
  failed: number[];
  /** The arrays and maps that are still to be made null, because an element, key or value failed. */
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

function describe(text: string, isWrongKind: boolean, type: DataType, options: JsonReadOptions): string {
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

/** Reports the nulls of a NOT NULL field, but for those under a null `struct`. */
function checkNotNull(
  { kernel }: Scan,
  { column, spoiled }: Built,
  struct: KernelColumn | undefined,
  place: Place,
): void {
  const report = (index: number): void =>
    place.report(place.rowOf(index), place.path, () => 'the value is missing', true);
  const own = kernel.bytes.subarray(column.validity);
  const above = struct && kernel.bytes.subarray(struct.validity);
  for (let index = 0; column.nullCount > 0 && index < column.length; index++) {
    if (!getBit(own, index) && (!above || getBit(above, index))) report(index);
  }
  spoiled.forEach(report);
}

function buildChildren(
  scan: Scan,
  planted: Planted,
  column: KernelColumn,
  place: Place,
  options: JsonReadOptions,
): Built[] {
  const { type, offsets, length } = column;
  const isStruct = type.kind === 'struct';
  const count = isStruct ? length : scan.kernel.int32s[(offsets >>> 2) + length];
  return planted.children.map((child, position) => {
    const inner = isStruct
      ? { ...place, path: `${place.path}.${child.field.name}` }
      : { ...place, rowOf: (index: number) => place.rowOf(holderOf(scan, column, index)) };
    const built = build(scan, child, count, inner, options);
    // A key that fails makes its map null, so it is not also lacking.
    const isKey = type.kind === 'map' && position === 0;
    if (!child.field.nullable && !isKey) checkNotNull(scan, built, isStruct ? column : undefined, inner);
    return built;
  });
}

function nestedColumn({ kernel, address, count: length }: Spans, type: DataType): KernelColumn {
  const validity = kernel.alloc(bitmapBytes(length));
  const nullCount = kernel.exports.packValidity(address, length, validity);
  const offsets = type.kind === 'struct' ? 0 : kernel.alloc((length + 1) * 4);
  if (offsets !== 0) kernel.exports.measureStrings(address, length, offsets);
  return { type, length, nullCount, validity, values: 0, valueBytes: 0, offsets, children: [] };
}

function build(scan: Scan, planted: Planted, count: number, place: Place, options: JsonReadOptions): Built {
  const { type } = planted.field;
  const spans = spansOf(scan, planted.node, count);
  const wrongKinds = getSlot(scan.kernel, planted.node, 'hasMisfits') === 0 ? [] : failedRows(spans);
  const { column, failed } = isNested(type)
    ? { column: nestedColumn(spans, type), failed: wrongKinds }
    : convertScalars(scan, spans, wrongKinds, type, options);
  for (const index of failed) {
    // Where the kernel marked any, conversions work on a copy, so a mark here is the kernel's.
    const isWrongKind = wrongKinds.length > 0 && scan.kernel.int32s[lengthSlot(spans, index)] < 0;
    place.report(place.rowOf(index), place.path, () =>
      describe(spanText(spans, index) as string, isWrongKind, type, options),
    );
  }
  const children = buildChildren(scan, planted, column, place, options);
  column.children = children.map((child) => child.column);
  const failedElements = type.kind === 'array' || type.kind === 'map' ? children.flatMap((child) => child.failed) : [];
  const holders = new Set(failedElements.map((element) => holderOf(scan, column, element)));
  const spoiled = [...holders].sort((a, b) => a - b);
  return { column, failed: failed.concat(spoiled), spoiled, children };
}

export function buildColumn(scan: Scan, planted: Planted, report: Place['report'], options: JsonReadOptions): Built {
  const place = { path: planted.field.name, rowOf: (index: number) => index, report };
  const built = build(scan, planted, scan.rows, place, options);
  if (!planted.field.nullable) checkNotNull(scan, built, undefined, place);
  return built;
}

/** Makes the spoiled arrays and maps null, in a column that has been copied out of the kernel. */
export function withoutSpoiled(copied: Column, { spoiled, children }: Built): Column {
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
