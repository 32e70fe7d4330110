import type { Kernel } from '../../wasm/kernel.js';
import type { BoundsExports } from '../columnar/bounds.js';
import type { DenseExports } from '../columnar/dense.js';
import type { DictionaryExports } from '../columnar/dictionary.js';

/** A kernel's `bool` result. */
type Succeeded = 0 | 1;
type DecodeRuns = (at: number, end: number, wanted: number, out: number, signed: boolean) => number;

/** The functions of `kernels/orc`, which describes them. */
export interface OrcExports extends DenseExports, DictionaryExports, BoundsExports {
  inputPosition(): number;
  decodeByteRuns: DecodeRuns;
  decodeIntegersV1: DecodeRuns;
  decodeIntegersV2: DecodeRuns;
  encodeByteRuns(values: number, count: number, out: number): number;
  encodeIntegers(values: number, count: number, out: number, signed: boolean, aligned: boolean): number;
  packFlags(flags: number, count: number, out: number): void;
  unpackFlags(packed: number, size: number, out: number): void;

  decodeDecimals(
    at: number,
    end: number,
    scales: number,
    count: number,
    precision: number,
    scale: number,
    out: number,
  ): number;
  encodeDecimals(values: number, count: number, out: number): number;
  boundDecimals(values: number, count: number, result: number): void;

  decodeTimestamps(seconds: number, nanos: number, count: number, epoch: number): Succeeded;
  joinTimestamps(seconds: number, nanos: number, count: number, inNanos: boolean): number;
  encodeTimestamps(
    values: number,
    count: number,
    inNanos: boolean,
    epoch: number,
    seconds: number,
    nanos: number,
  ): void;

  gatheredBytes(offsets: number, size: number, indexes: number, count: number): number;
  gatherStrings(
    data: number,
    offsets: number,
    indexes: number,
    count: number,
    target: number,
    targetOffsets: number,
  ): void;
  sortDictionary(
    data: number,
    offsets: number,
    size: number,
    order: number,
    spare: number,
    indexes: number,
    count: number,
    ranks: number,
  ): void;

  widenToInt64(source: number, width: number, count: number, target: number): void;
  fitIntegers(values: number, count: number, width: number, signed: boolean): Succeeded;
  lengthsOf(offsets: number, count: number, target: number): void;
  listPresent(bitmap: number, count: number, positions: number): number;
  sumIntegers(values: number, count: number, result: number): Succeeded;
  sumFloats(values: number, width: number, count: number): number;
}

export type OrcKernel = Kernel<OrcExports>;

/** Runs `work`, and frees what it allocated. */
export function withScratch<Result>(kernel: OrcKernel, work: () => Result): Result {
  const { top } = kernel;
  const result = work();
  kernel.top = top;
  return result;
}
