// Runs the kernel over one block, as many times as it takes: see kernels/json/records.ts.
import { isUtf8 } from 'node:buffer';
import { RowraceError } from '../../errors.js';
import { Kernel } from '../../wasm/kernel.js';
import type { Block, BlockProgress } from '../format.js';
import { Care, configureSyntax, Halt, type JsonExports, type JsonKernel, kernelLimit, textAt } from './kernel.js';
import { type Layout, lastFrameEnd, terminatorOf } from './layout.js';
import type { JsonReadOptions } from './read-options.js';

const MIN_ARENA_BYTES = 4 << 20;
const ENTRY_SLOTS = 5;
/** Sparse records under a wide schema, or many bad ones, make a batch far larger than its block, so decoding then pauses. */
const ENOUGH_CELLS = 1 << 20;

/** What is done with the records. */
export interface Pass {
  surveys: boolean;
  /** Makes the nodes that are known beforehand, and gives that of the records. */
  plant(kernel: JsonKernel): number;
}

/** A block that has been read into the nodes under `root`. */
export interface Scan extends BlockProgress {
  kernel: JsonKernel;
  root: number;
  rows: number;
  /** How many of the rows are not JSON objects. */
  faults: number;
  /** Whether every string is known to be valid UTF-8. */
  isUtf8: boolean;
}

interface ScannedRecord {
  line: number;
  /** 0 for a sound record. */
  fault: number;
  /** The addresses of its text, and of its fault. */
  start: number;
  end: number;
  faultAt: number;
}

export function recordAt({ kernel }: Scan, row: number): ScannedRecord {
  const slot = (kernel.exports.recordEntries() >>> 2) + row * ENTRY_SLOTS;
  const [start, end, line, fault, faultAt] = kernel.int32s.subarray(slot, slot + ENTRY_SLOTS);
  return { line, fault, start, end, faultAt };
}

export function rawText({ kernel }: Scan, { start, end }: ScannedRecord): string {
  return textAt(kernel, start, end);
}

export function tooManyColumns({ maxColumns }: JsonReadOptions, line?: number): RowraceError {
  const advice = 'if the keys are data, read their object as a MAP with .schema(); otherwise raise option maxColumns';
  return new RowraceError('LIMIT_EXCEEDED', `the records have more than ${maxColumns} different keys; ${advice}`, {
    line,
  });
}

function haltError(halt: number, line: number, layout: Layout, options: JsonReadOptions): RowraceError {
  if (halt === Halt.tooManyColumns) return tooManyColumns(options, line);
  const what =
    halt === Halt.tooManyCells ? 'a record would fill columns of' : `a ${layout.multiLine ? 'record' : 'line'} has`;
  const advice = layout.multiLine
    ? 'if it wraps the real records, name them with option recordPath'
    : 'if it holds many records, set option multiLine=true or option recordPath';
  const reason = `${what} more than ${options.maxRecordBytes} bytes; ${advice}; otherwise raise option maxRecordBytes`;
  return new RowraceError('LIMIT_EXCEEDED', reason, { line });
}

function configure(kernel: JsonKernel, layout: Layout, options: JsonReadOptions): void {
  const terminator = terminatorOf(layout, options);
  configureSyntax(kernel, options);
  kernel.exports.setTerminator(kernel.put(terminator), terminator.length);
  kernel.exports.configureRecords(layout.multiLine, kernelLimit(options.maxRecordBytes));
  kernel.exports.keepStrings(options.inferTimestamp);
}

function scanWith(
  kernel: JsonKernel,
  { bytes, final }: Block,
  layout: Layout,
  options: JsonReadOptions,
  pass: Pass,
): Scan {
  const { exports } = kernel;
  configure(kernel, layout, options);
  const { top } = kernel;
  const isValidText = isUtf8(bytes);
  let care: number =
    isValidText && (options.maxNumLen ?? options.maxStringLen) === undefined ? Care.hasty : Care.thorough;
  let arenaBytes = Math.max(MIN_ARENA_BYTES, bytes.length * 2);
  while (true) {
    kernel.top = top;
    const start = kernel.put(bytes);
    exports.openArena(kernel.alloc(arenaBytes), arenaBytes);
    exports.resetCells(ENOUGH_CELLS + options.maxRecordBytes / 2);
    try {
      exports.resetNodes(options.maxColumns, pass.surveys);
      const root = pass.plant(kernel);
      const end = exports.readRecords(start, start + bytes.length, final, root, pass.surveys, care, ENOUGH_CELLS);
      const hasLoneSurrogates = exports.takeLoneSurrogates() > 0;
      if (end === 0 && care === Care.hasty) {
        care = Care.careful;
        continue;
      }
      return {
        kernel,
        root,
        consumed: end - start,
        lines: exports.lineCount(),
        paused: end < start + bytes.length && exports.cellCount() > ENOUGH_CELLS,
        rows: exports.recordCount(),
        faults: exports.faultCount(),
        isUtf8: !hasLoneSurrogates && (isValidText || isUtf8(bytes.subarray(0, end - start))),
      };
    } catch (error) {
      const halt = exports.haltReason();
      if (halt === 0) throw error;
      if (halt !== Halt.arenaFull) throw haltError(halt, exports.lineCount() + 1, layout, options);
      arenaBytes *= 2;
    }
  }
}

/** A block that is only the start of one long record gives nothing, and copying it in would grow the kernel for good. */
function withoutUnfinished(block: Block, layout: Layout, options: JsonReadOptions): Block {
  const { bytes, final } = block;
  const mayBeDropped = !final && bytes.length > MIN_ARENA_BYTES && bytes.length <= options.maxRecordBytes;
  return mayBeDropped && lastFrameEnd(bytes, layout, options) === 0 ? { bytes: bytes.subarray(0, 0), final } : block;
}

/** Reads a block, and has `finish` take what it needs out of the kernel. */
export function scanBlock<Result>(
  block: Block,
  layout: Layout,
  options: JsonReadOptions,
  pass: Pass,
  finish: (scan: Scan) => Result,
): BlockProgress & Result {
  return Kernel.use<JsonExports, BlockProgress & Result>('json', (kernel) => {
    const scan = scanWith(kernel, withoutUnfinished(block, layout, options), layout, options, pass);
    return { consumed: scan.consumed, lines: scan.lines, paused: scan.paused, ...finish(scan) };
  });
}
