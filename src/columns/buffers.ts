import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Batch, Column } from './batch.js';

/** The same memory as a Buffer. Nothing is copied. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function dataViewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Rounds a size up to a multiple of 8, so that a buffer of any type can start after it. */
export function aligned(size: number): number {
  return Math.ceil(size / 8) * 8;
}

export function columnBytes({ validity, values, offsets, children }: Column): number {
  let bytes = (validity?.length ?? 0) + values.length + (offsets?.byteLength ?? 0);
  for (const child of children) bytes += columnBytes(child);
  return bytes;
}

/** The size of a batch's data. */
export function batchBytes(batch: Batch): number {
  return batch.columns.reduce((sum, column) => sum + columnBytes(column), 0);
}

/** About what a Column and its views take on the heap. */
const COLUMN_OBJECT_BYTES = 320;

/** What columns take besides their data. In a few rows of a wide table, that is the larger part. */
export function objectBytes(columns: Column[]): number {
  return columns.reduce((sum, { children }) => sum + COLUMN_OBJECT_BYTES + objectBytes(children), 0);
}

/** The ArrayBuffers behind `views`, once each. Empty ones are left out, since they may be shared constants. */
export function buffersOf(views: Iterable<ArrayBufferView | null>): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>();
  for (const view of views) {
    // A small Buffer may be a slice of Node's pool, which is not ours to move or free.
    if (view === null || (Buffer.isBuffer(view) && view.length < view.buffer.byteLength)) continue;
    if (view.buffer.byteLength > 0) buffers.add(view.buffer as ArrayBuffer);
  }
  return [...buffers];
}

function viewsOf(columns: Column[], views: (ArrayBufferView | null)[]): (ArrayBufferView | null)[] {
  for (const { validity, values, offsets, children } of columns) {
    views.push(validity, values, offsets);
    viewsOf(children, views);
  }
  return views;
}

/** The ArrayBuffers that a batch owns: its transfer list. */
export function batchBuffers(batch: Batch): ArrayBuffer[] {
  return buffersOf(viewsOf(batch.columns, []));
}

/** Smaller buffers cost more to free by hand than they hold. */
const WORTH_FREEING_BYTES = 16 << 10;

let drain: MessagePort | undefined;

/**
 * Frees buffers now, and empties every view of them. The collector sees only their small handles, so left to it they
 * pile up by the hundred megabytes. A buffer that is transferred to a closed port is dropped at once.
 */
export function freeBuffers(buffers: ArrayBuffer[]): void {
  const large = buffers.filter(({ byteLength }) => byteLength >= WORTH_FREEING_BYTES);
  if (large.length === 0) return;
  if (!drain) {
    drain = new MessageChannel().port1;
    drain.close();
  }
  drain.postMessage(null, large);
}

export function freeBatch(batch: Batch): void {
  freeBuffers(batchBuffers(batch));
}

/**
 * glibc hands freed memory back to the system, to be faulted in again for the next batch, unless it has seen a larger
 * block freed: it then keeps up to twice that size, which must exceed a row group. It heeds no block of 32 MB or more.
 * This one is never touched, so it costs nothing.
 */
export function keepFreedMemory(): void {
  freeBuffers([Buffer.allocUnsafeSlow(30 << 20).buffer as ArrayBuffer]);
}
