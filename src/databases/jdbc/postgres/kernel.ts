import type { Kernel } from '../../../wasm/kernel.js';

/** What `kernels/postgres/index.ts` exports. Booleans come back as numbers. */
export type PostgresKernel = Kernel<{
  indexRows(start: number, end: number, columns: number, cells: number, capacity: number, rows: number): number;
  rowsIndexed(): number;
  cellValidity(cells: number, count: number, bitmap: number): number;
  readFixed(cells: number, count: number, width: number, out: number): number;
  readDates(cells: number, count: number, out: number): number;
  readTimestamps(cells: number, count: number, out: number): number;
  readDecimals(cells: number, count: number, precision: number, scale: number, out: number): number;
  readBooleans(cells: number, count: number, out: number): void;
  totalBytes(cells: number, count: number, offsets: number): number;
  readBytes(cells: number, count: number, offsets: number, out: number): void;
  countElements(cells: number, count: number, dimensions: number): number;
  arrayOffsets(cells: number, count: number, depth: number, offsets: number): number;
  arrayCells(cells: number, count: number, dimensions: number, out: number): number;
  copyText(columns: number, count: number, rows: number, out: number): number;
  hexText(column: number, count: number, offsets: number, out: number): number;
  joinArrays(lists: number, count: number, elements: number, quoted: boolean, offsets: number, out: number): number;
}>;
