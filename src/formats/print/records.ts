// What the writers of CSV, JSON and text share: the way from batches through the kernel to chunks of bytes.
import type { Batch, Column } from '../../columns/batch.js';
import { sliceColumn } from '../../columns/reshape.js';
import { type Field, structOf } from '../../schema/types.js';
import { Kernel } from '../../wasm/kernel.js';
import type { FileAssembler } from '../format.js';
import { loadColumns, type Plan, type PrintKernel, printedBound, rewritten } from './plan.js';

/** The way one format prints records. */
export interface RecordPrinter {
  fields: Field[];
  /** The plan of a struct whose members are the columns. */
  plan: Plan;
  /** The most bytes that `print` adds to a record, beyond what the plan allows for. */
  extraBytes: number;
  /** Gives the address after the text. `records` are the rewritten rows, and `node` is where they were loaded. */
  print(kernel: PrintKernel, out: number, node: number, records: Column): number;
}

/** A batch that could print as more than this is printed in parts, since a kernel's memory never shrinks. */
const PART_BYTES = 16 << 20;

export function printRecords(printer: RecordPrinter, batches: Batch[]): Uint8Array[] {
  return batches.flatMap(({ columns, rows }) => {
    const empty = { nullCount: 0, validity: null, values: new Uint8Array(0), offsets: null };
    return printParts(printer, { type: structOf(printer.fields), length: rows, children: columns, ...empty });
  });
}

function boundOf({ plan, extraBytes }: RecordPrinter, records: Column): number {
  return printedBound(plan, records) + records.length * extraBytes;
}

function printParts(printer: RecordPrinter, records: Column): Uint8Array[] {
  const rows = records.length;
  if (rows === 0) return [];
  const bound = boundOf(printer, records);
  if (bound <= PART_BYTES || rows === 1) return [printPart(printer, rewritten(printer.plan, records))];
  const step = Math.ceil(rows / Math.ceil((2 * bound) / PART_BYTES));
  return Array.from({ length: Math.ceil(rows / step) }, (_, part) =>
    printParts(printer, sliceColumn(records, part * step, Math.min(rows, (part + 1) * step))),
  ).flat();
}

function printPart(printer: RecordPrinter, records: Column): Uint8Array {
  return Kernel.use('print', (kernel: PrintKernel) => {
    const node = loadColumns(kernel, [printer.plan], [records]);
    const start = kernel.alloc(boundOf(printer, records));
    const end = printer.print(kernel, start, node, records);
    // Unlike `slice`, this does not clear the memory that it is about to fill.
    const text = Buffer.allocUnsafeSlow(end - start);
    text.set(kernel.bytes.subarray(start, end));
    return text;
  });
}

/** Lays out a file that is nothing but its records, after what `header` gives. */
export function recordAssembler(header: () => Uint8Array[] = () => []): FileAssembler {
  return { begin: header, add: ({ chunks }) => chunks, end: () => [] };
}
