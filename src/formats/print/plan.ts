// How a column is described to the print kernel. `kernels/print/node.ts` reads the same layout.
import type { Column } from '../../columns/batch.js';
import { bitmapBytes } from '../../columns/bitmap.js';
import type { Zone } from '../../schema/datetime/zones.js';
import type { Kernel } from '../../wasm/kernel.js';

/** Each printer writes at `out` and gives the address after its text. */
interface PrintExports {
  printCsv(out: number, firstColumn: number, rows: number, dialect: number): number;
  failedNode(): number;
  failedRow(): number;
  setJsonStyle(ignoreNullFields: boolean, asciiOnly: boolean): void;
  printJson(out: number, struct: number, rows: number, ending: number): number;
  printStrings(out: number, column: number, rows: number, offsets: number): number;
  printPattern(out: number, column: number, rows: number, offsets: number, steps: number, count: number): number;
  printLines(out: number, column: number, rows: number, ending: number): number;
}

export type PrintKernel = Kernel<PrintExports>;

const KINDS = [
  ...['boolean', 'int8', 'int16', 'int32', 'int64', 'uint8', 'uint16', 'uint32', 'uint64', 'float32', 'float64'],
  ...['decimal', 'date', 'time', 'timestamp', 'uuid', 'binary', 'string', 'array', 'map', 'struct'],
] as const;

export const NODE_BYTES = 36;
const FIRST_CHILD_AT = 28;

/** How to print a column. It is worked out once for a schema. */
export interface Plan {
  kind: (typeof KINDS)[number];
  /** The most bytes that a value prints as, apart from its lead, its words and the bytes of a string or binary. */
  width: number;
  /** A decimal's scale, the nanoseconds in a tick, a fixed binary's size, or 1 for a string that is the user's own. */
  detail?: number;
  /** The zone of a TIMESTAMP. */
  zone?: Zone;
  /** The text before each value. */
  lead?: Uint8Array;
  /** A float's NaN and infinities, or what closes a nested value. */
  words?: Uint8Array;
  children?: Plan[];
  /** Turns the column into one of `kind` first. */
  rewrite?(column: Column): Column;
}

/** Texts as the kernel takes them: each a 32-bit length and then its UTF-8. */
export function packTexts(...texts: string[]): Uint8Array {
  const packed = Buffer.alloc(texts.reduce((size, text) => size + 4 + Buffer.byteLength(text), 0));
  let at = 0;
  for (const text of texts) {
    const length = packed.write(text, at + 4);
    at = packed.writeUInt32LE(length, at) + length;
  }
  return packed;
}

/** Applies every `rewrite` of a plan. */
export function rewritten(plan: Plan, column: Column): Column {
  if (plan.rewrite) return plan.rewrite(column);
  const { children } = plan;
  return children ? { ...column, children: children.map((child, i) => rewritten(child, column.children[i])) } : column;
}

/** No escape takes more than six bytes for one: `\u0000` in JSON, or a four-byte escape character in CSV. */
const MAX_GROWTH = 6;

/** The most bytes that a rewritten column prints as. */
export function printedBound(plan: Plan, column: Column): number {
  const { kind, width, lead, words, children = [] } = plan;
  const fixed = column.length * (width + (lead?.length ?? 0) + (words?.length ?? 0));
  const variable = kind === 'string' || kind === 'binary' ? column.values.length * MAX_GROWTH : 0;
  return children.reduce((sum, child, i) => sum + printedBound(child, column.children[i]), fixed + variable);
}

/** Copies rewritten columns into the kernel, and gives the address of the first of their nodes, which are adjacent. */
export function loadColumns(kernel: PrintKernel, plans: Plan[], columns: Column[]): number {
  if (plans.length === 0) return 0;
  const first = kernel.alloc(plans.length * NODE_BYTES);
  const put = (data: ArrayBufferView | null | undefined): number => (data ? kernel.put(data) : 0);
  for (const [i, plan] of plans.entries()) {
    const column = columns[i];
    const address = first + i * NODE_BYTES;
    const node = [
      KINDS.indexOf(plan.kind),
      column.type.kind === 'null' ? kernel.allocZeroed(bitmapBytes(column.length)) : put(column.validity),
      put(column.values),
      plan.zone ? loadZoneOffsets(kernel, plan.zone, column) : put(column.offsets),
      plan.detail ?? 0,
      put(plan.lead),
      put(plan.words),
      loadColumns(kernel, plan.children ?? [], column.children),
      i + 1 < plans.length ? address + NODE_BYTES : 0,
    ];
    kernel.int32s.set(node, address / 4);
  }
  return first;
}

export function firstChildOf(kernel: PrintKernel, node: number): number {
  return kernel.int32s[(node + FIRST_CHILD_AT) / 4];
}

function loadZoneOffsets(kernel: PrintKernel, zone: Zone, { type, values, length }: Column): number {
  const address = kernel.alloc(length * 4);
  const offsets = kernel.int32s.subarray(address / 4, address / 4 + length);
  if (zone.fixedOffset !== undefined) {
    offsets.fill(zone.fixedOffset);
    return address;
  }
  const ticksPerSecond = 'unit' in type && type.unit === 'ns' ? 1e9 : 1e6;
  const halves = new Int32Array(values.buffer, values.byteOffset, length * 2);
  for (let i = 0; i < length; i++) {
    // Long division, since a double cannot hold 64 bits.
    const high = halves[2 * i + 1] * 2 ** 16;
    const upper = Math.floor(high / ticksPerSecond);
    const rest = (high - upper * ticksPerSecond) * 2 ** 16 + (halves[2 * i] >>> 0);
    offsets[i] = zone.offsetAt(upper * 2 ** 16 + Math.floor(rest / ticksPerSecond));
  }
  return address;
}
