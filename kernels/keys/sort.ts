// A stable radix sort of row numbers, from the first byte of their keys on.
import { commonLength } from './encode';

const INSERTION_SORT_BYTES: usize = 24 * 4;
const HISTOGRAM_BYTES: usize = 256 * 4;
/** Only the smaller parts of a range are sorted by recursion, so it is less than 32 deep. */
const histograms = memory.data(32 * 256 * 4);

let keyBounds: usize = 0;
/** From an address in the order to the same place in the spare array. */
let toSpare: usize = 0;

/** Fills `order` with the rows in the order of their keys. `spare` is as large. */
export function sortKeys(bounds: usize, rows: usize, order: usize, spare: usize): void {
  keyBounds = bounds;
  toSpare = spare - order;
  for (let row: usize = 0; row < rows; row++) store<usize>(order + (row << 2), row);
  sortRange(order, order + (rows << 2), 0, histograms);
}

function keyStart(row: usize): usize {
  return load<usize>(keyBounds + (row << 2));
}

function keyLength(row: usize): usize {
  return keyStart(row + 1) - keyStart(row);
}

function counterOf(histogram: usize, row: usize, depth: usize): usize {
  return histogram + ((<usize>load<u8>(keyStart(row) + depth)) << 2);
}

/** Sorts rows whose keys agree in their first `depth` bytes. */
function sortRange(start: usize, end: usize, depth: usize, histogram: usize): void {
  while (end - start > INSERTION_SORT_BYTES) {
    const first = load<usize>(start);
    let shared = keyLength(first) - depth;
    for (let at = start + 4; at < end && shared > 0; at += 4) {
      shared = commonLength(keyStart(first) + depth, keyStart(load<usize>(at)) + depth, shared);
    }
    depth += shared;
    if (depth == keyLength(first)) return;
    distribute(start, end, depth++, histogram);

    let from = start;
    end = start;
    for (let counter = histogram; counter < histogram + HISTOGRAM_BYTES; counter += 4) {
      const to = load<usize>(counter);
      if (to - from > end - start) {
        sortRange(start, end, depth, histogram + HISTOGRAM_BYTES);
        start = from;
        end = to;
      } else if (to - from > 4) sortRange(from, to, depth, histogram + HISTOGRAM_BYTES);
      from = to;
    }
  }
  insertionSort(start, end, depth);
}

/** Orders rows by one byte, and leaves in `histogram` the address at which each byte's rows end. */
function distribute(start: usize, end: usize, depth: usize, histogram: usize): void {
  memory.fill(histogram, 0, HISTOGRAM_BYTES);
  for (let at = start; at < end; at += 4) {
    const counter = counterOf(histogram, load<usize>(at), depth);
    store<usize>(counter, load<usize>(counter) + 4);
  }
  let next = start;
  for (let counter = histogram; counter < histogram + HISTOGRAM_BYTES; counter += 4) {
    const size = load<usize>(counter);
    store<usize>(counter, next);
    next += size;
  }
  for (let at = start; at < end; at += 4) {
    const row = load<usize>(at);
    const counter = counterOf(histogram, row, depth);
    const place = load<usize>(counter);
    store<usize>(place + toSpare, row);
    store<usize>(counter, place + 4);
  }
  memory.copy(start, start + toSpare, end - start);
}

function insertionSort(start: usize, end: usize, depth: usize): void {
  for (let next = start + 4; next < end; next += 4) {
    const row = load<usize>(next);
    const key = keyStart(row) + depth;
    const length = keyLength(row) - depth;
    let at = next;
    for (; at > start; at -= 4) {
      const before = load<usize>(at - 4);
      const other = keyStart(before) + depth;
      const same = commonLength(key, other, length);
      if (same == length || load<u8>(key + same) > load<u8>(other + same)) break;
      store<usize>(at, before);
    }
    store<usize>(at, row);
  }
}
