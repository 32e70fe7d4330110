// The host's side of kernels/json. The constants mirror those there, where each is explained.
import type { Kernel } from '../../wasm/kernel.js';
import type { ParseExports } from '../parse/spans.js';
import { LENIENCIES } from './faults.js';
import type { JsonReadOptions } from './read-options.js';

export interface JsonExports extends ParseExports {
  openArena(start: number, size: number): void;
  haltReason(): number;
  configureTokens(maxDepth: number, allowsNonNumeric: boolean): void;
  configureRewrite(allowedFaults: number, maxNumberLength: number, maxStringLength: number): void;
  configureRecords(framesAreValues: boolean, maxFrameBytes: number): void;
  setTerminator(address: number, length: number): void;
  keepStrings(keep: boolean): void;
  resetCells(limit: number): void;
  cellCount(): number;
  hasSkippedValues(): boolean;
  hasMinusZero(spans: number, count: number): boolean;
  resetNodes(maxKeys: number, refuse: boolean): void;
  newNode(): number;
  addMember(parent: number, name: number, length: number): number;
  readRecords(
    start: number,
    end: number,
    final: boolean,
    root: number,
    survey: boolean,
    care: number,
    enoughCells: number,
  ): number;
  recordEntries(): number;
  recordCount(): number;
  faultCount(): number;
  lineCount(): number;
  takeLoneSurrogates(): number;
  decodeBase64(spans: number, count: number, out: number): number;
  extentEnd(start: number, end: number, state: number): number;
  countLines(start: number, end: number): number;
}

export type JsonKernel = Kernel<JsonExports>;

/** The kinds of JSON value, and two more that a node may take. */
export const Kind = {
  string: 1,
  number: 2,
  boolean: 4,
  object: 8,
  array: 16,
  nonNumericString: 64,
  sourceText: 128,
} as const;

/** The positions of a node's 32-bit slots. */
const SLOTS = {
  kinds: 0,
  spans: 1,
  capacity: 2,
  count: 3,
  element: 4,
  mapKey: 5,
  lastMember: 6,
  earlierMember: 7,
  name: 8,
  nameLength: 9,
  seen: 10,
  integerDigits: 11,
  scale: 12,
  hasMisfits: 13,
  weight: 14,
  shortNumbers: 15,
};

export const Halt = { arenaFull: 1, tooManyColumns: 2, recordTooLong: 3, tooManyCells: 4 } as const;
export const Care = { hasty: 0, careful: 1, thorough: 2 } as const;

export function getSlot(kernel: JsonKernel, node: number, slot: keyof typeof SLOTS): number {
  return kernel.int32s[(node >>> 2) + SLOTS[slot]];
}

export function setSlot(kernel: JsonKernel, node: number, slot: keyof typeof SLOTS, value: number): void {
  kernel.int32s[(node >>> 2) + SLOTS[slot]] = value;
}

export function textAt({ bytes }: JsonKernel, start: number, end: number): string {
  return Buffer.from(bytes.buffer, start, end - start).toString();
}

/** A limit as the kernel takes it. No text in its memory is longer than this. */
export function kernelLimit(limit = Number.POSITIVE_INFINITY): number {
  return Math.min(limit, 2 ** 31 - 1);
}

/** Tells a kernel which syntax to accept. */
export function configureSyntax({ exports }: JsonKernel, options: JsonReadOptions): void {
  const allowed = LENIENCIES.reduce((bits, [option], index) => bits | (Number(options[option]) << (index + 1)), 0);
  exports.configureTokens(options.maxNestingDepth, options.allowNonNumericNumbers);
  exports.configureRewrite(allowed, kernelLimit(options.maxNumLen), kernelLimit(options.maxStringLen));
}
