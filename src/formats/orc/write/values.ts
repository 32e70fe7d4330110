// Writes the values of a flat column that are not null.
import type { DataType } from '../../../schema/types.js';
import { findBounds, floatOf } from '../../columnar/bounds.js';
import { type DenseValues, startOf } from '../../columnar/dense.js';
import { buildDictionary, type Dictionary } from '../../columnar/dictionary.js';
import type { OrcKernel } from '../kernel.js';
import { Encoding, TIMESTAMP_EPOCH } from '../metadata.js';
import type { ColumnStreams, Starts } from './column-streams.js';
import { KEPT_BOUND_BYTES, type Statistics } from './statistics.js';

/** Gives the statistics of the values `from` up to `to`, of which there is at least one. */
export type Summarize = (from: number, to: number) => Pick<Statistics, 'min' | 'max' | 'sum'>;

interface Job {
  kernel: OrcKernel;
  streams: ColumnStreams;
  values: DenseValues;
  starts: Starts;
}

/** Strings that are nearly all distinct among this many are not tried in a dictionary. */
const SAMPLE_VALUES = 8192;
const SAMPLE_DISTINCT_SHARE = 0.9;
const MAX_DICTIONARY_BYTES = 16 << 20;

const int64Of = (bytes: Uint8Array): bigint => new DataView(bytes.buffer, bytes.byteOffset).getBigInt64(0, true);

function widened(kernel: OrcKernel, values: DenseValues): DenseValues {
  if (values.width === 8) return values;
  const data = kernel.alloc(8 * values.count);
  kernel.exports.widenToInt64(values.data, values.width, values.count, data);
  return { ...values, data, width: 8 };
}

function summarizeIntegers(kernel: OrcKernel, values: DenseValues): Summarize {
  const result = kernel.alloc(8);
  return (from, to) => {
    const { min, max } = findBounds(kernel, values, 'signed', from, to);
    const hasSum = kernel.exports.sumIntegers(values.data + 8 * from, to - from, result);
    return { min: int64Of(min), max: int64Of(max), sum: hasSum ? int64Of(kernel.bytes.subarray(result)) : undefined };
  };
}

function writeIntegers({ kernel, streams, values, starts }: Job): Summarize {
  const wide = widened(kernel, values);
  if (values.width === 1) streams.bytes('data', values.data, starts);
  else streams.integers('data', wide.data, starts, { signed: true });
  return summarizeIntegers(kernel, wide);
}

function writeBooleans({ kernel, streams, values, starts }: Job): Summarize {
  streams.flags('data', values.data, starts);
  const bitmap = kernel.alloc(Math.ceil(values.count / 8));
  return (from, to) => ({ sum: kernel.exports.bytesToBits(values.data + from, to - from, 1, bitmap) });
}

function writeFloats({ kernel, streams, values, starts }: Job): Summarize {
  const { data, width } = values;
  const offsets = starts.map((start) => start * width);
  streams.raw('data', data, offsets);
  return (from, to) => {
    const { min, max, nans } = findBounds(kernel, values, 'float', from, to);
    const sum = kernel.exports.sumFloats(data + from * width, width, to - from);
    return nans === to - from ? { sum } : { min: floatOf(min), max: floatOf(max), sum };
  };
}

function writeDecimals({ kernel, streams, values, starts }: Job, scale: number): Summarize {
  const { data, count } = values;
  streams.encoded('data', starts, 19, (from, to, out) =>
    kernel.exports.encodeDecimals(data + 16 * from, to - from, out),
  );
  const scales = kernel.alloc(8 * count);
  new BigInt64Array(kernel.bytes.buffer, scales, count).fill(BigInt(scale));
  streams.integers('secondary', scales, starts, { signed: true });
  const result = kernel.alloc(32);
  return (from, to) => {
    kernel.exports.boundDecimals(data + 16 * from, to - from, result);
    const words = new BigInt64Array(kernel.bytes.buffer, result, 4);
    const [min, max] = [0, 2].map((at) => (words[at + 1] << 64n) | BigInt.asUintN(64, words[at]));
    return { min, max };
  };
}

function writeTimestamps({ kernel, streams, values, starts }: Job, inNanos: boolean): Summarize {
  const [seconds, nanos] = [kernel.alloc(8 * values.count), kernel.alloc(8 * values.count)];
  kernel.exports.encodeTimestamps(values.data, values.count, inNanos, TIMESTAMP_EPOCH, seconds, nanos);
  streams.integers('data', seconds, starts, { signed: true });
  streams.integers('secondary', nanos, starts);
  return summarizeIntegers(kernel, values);
}

function chooseDictionary(kernel: OrcKernel, values: DenseValues, threshold: number): Dictionary | undefined {
  const build = (count: number, share: number): Dictionary | undefined =>
    buildDictionary(kernel, { ...values, count }, { entries: count * share, bytes: MAX_DICTIONARY_BYTES });
  const isHopeless = values.count > SAMPLE_VALUES && !build(SAMPLE_VALUES, Math.max(threshold, SAMPLE_DISTINCT_SHARE));
  return isHopeless ? undefined : build(values.count, threshold);
}

/** The format asks for the entries in the order of their bytes. */
function writeDictionary({ kernel, streams, values, starts }: Job, { entries, indexes }: Dictionary): void {
  const { data, offsets, count } = entries;
  const size = startOf(kernel, entries, count);
  const [order, ranks] = [kernel.alloc(4 * count), kernel.alloc(8 * values.count)];
  const [sorted, sortedOffsets] = [kernel.alloc(size), kernel.alloc(4 * count + 4)];
  kernel.exports.sortDictionary(data, offsets, count, order, sortedOffsets, indexes, values.count, ranks);
  kernel.exports.gatherStrings(data, offsets, order, count, sorted, sortedOffsets);
  streams.integers('data', ranks, starts);
  streams.raw('dictionaryData', sorted, [0, size], false);
  streams.lengths(sortedOffsets, [0, count], false);
  streams.encoding = { kind: Encoding.dictionaryV2, dictionarySize: count };
}

function writeBytes(job: Job, isText: boolean, threshold: number): Summarize {
  const { kernel, streams, values, starts } = job;
  const offsetOf = (index: number): number => startOf(kernel, values, index);
  const dictionary = isText ? chooseDictionary(kernel, values, threshold) : undefined;
  if (dictionary) {
    writeDictionary(job, dictionary);
  } else {
    streams.raw('data', values.data, starts.map(offsetOf));
    streams.lengths(values.offsets, starts);
  }
  return (from, to) => {
    const sum = offsetOf(to) - offsetOf(from);
    if (!isText) return { sum };
    const { min, max } = findBounds(kernel, values, 'bytes', from, to, dictionary);
    return { min: min.slice(0, KEPT_BOUND_BYTES), max: max.slice(0, KEPT_BOUND_BYTES), sum };
  };
}

export function writeValues(job: Job, type: DataType, dictionaryThreshold: number): Summarize {
  switch (type.kind) {
    case 'boolean':
      return writeBooleans(job);
    case 'float32':
    case 'float64':
      return writeFloats(job);
    case 'decimal':
      return writeDecimals(job, type.scale);
    case 'timestamp':
      return writeTimestamps(job, type.unit === 'ns');
    case 'string':
    case 'binary':
      return writeBytes(job, type.kind === 'string', dictionaryThreshold);
    default:
      return writeIntegers(job);
  }
}
