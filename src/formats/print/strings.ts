import type { Column } from '../../columns/batch.js';
import { bitmapBytes } from '../../columns/bitmap.js';
import { STRING } from '../../schema/types.js';
import { Kernel } from '../../wasm/kernel.js';
import { loadColumns, type Plan, type PrintKernel, printedBound, rewritten } from './plan.js';

/** Room for the quotes around a string, and the marks that a format may put inside them. */
export const STRING_WIDTH = 16;

/** Prints a column by its plan into a STRING column, which may share buffers with it. Nulls stay null. */
export function printToStrings(plan: Plan, original: Column): Column {
  const column = rewritten(plan, original);
  if (column.type.kind === 'string') return column;
  return Kernel.use('print', (kernel: PrintKernel) => {
    const node = loadColumns(kernel, [plan], [column]);
    const positions = kernel.alloc((column.length + 1) * 4);
    const start = kernel.alloc(printedBound(plan, column));
    kernel.exports.setJsonStyle(false, false);
    kernel.exports.printStrings(start, node, column.length, positions);
    return copyStrings(kernel, column, positions, start);
  });
}

/** Copies out the texts that a kernel made of `column`, given the addresses of their offsets and their bytes. */
export function copyStrings(kernel: PrintKernel, column: Column, positions: number, start: number): Column {
  const { length, nullCount } = column;
  const validity = column.type.kind === 'null' && length > 0 ? new Uint8Array(bitmapBytes(length)) : column.validity;
  const offsets = new Int32Array(kernel.copyOut(positions, (length + 1) * 4).buffer);
  const values = kernel.copyOut(start, offsets[length]);
  return { type: STRING, length, nullCount, validity, values, offsets, children: [] };
}

/** The plan of a column that `rewrite` turns into strings, which are then quoted and escaped as any others are. */
export function stringsPlan(rewrite: (column: Column) => Column): Plan {
  return { kind: 'string', width: STRING_WIDTH, rewrite };
}

/** A plan that prints the same text as `plan`, but as a string. */
export function asStrings(plan: Plan): Plan {
  return plan.kind === 'string' ? plan : stringsPlan((column) => printToStrings(plan, column));
}
