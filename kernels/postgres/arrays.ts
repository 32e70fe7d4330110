// An array is three 32-bit words (its dimensions, a flag, its element type), a size and a lower bound for each
// dimension, and then its elements as values. An empty array has no dimensions.
import { cellAt, indexValues, int32At, lengthOf } from './cells';

const HEADER_BYTES: usize = 12;

function sizeOf(cell: usize, dimension: i32): i32 {
  return int32At(cell + HEADER_BYTES + ((dimension as usize) << 3));
}

/** How many items an array has after `depth` subscripts, or -1 if that cannot be. */
function itemsAt(cell: usize, depth: i32): i32 {
  if (cell == 0 || int32At(cell) == 0) return 0;
  let items: i64 = 1;
  for (let dimension = 0; dimension < depth; dimension++) {
    items *= sizeOf(cell, dimension) as i64;
    if (items <= 0 || items > ((lengthOf(cell) >> 2) as i64)) return -1;
  }
  return items as i32;
}

function hasShape(cell: usize, dimensions: i32): bool {
  if (lengthOf(cell) < (HEADER_BYTES as i32)) return false;
  if (int32At(cell) == 0) return true;
  if (int32At(cell) != dimensions || lengthOf(cell) < (HEADER_BYTES as i32) + 8 * dimensions) return false;
  for (let dimension = 0; dimension < dimensions; dimension++) {
    if (int32At(cell + HEADER_BYTES + 4 + ((dimension as usize) << 3)) != 1) return false;
  }
  return itemsAt(cell, dimensions) >= 0;
}

/** Counts all elements. Gives -1 unless every array is empty or has `dimensions` dimensions that start at 1. */
export function countElements(cells: usize, count: i32, dimensions: i32): i32 {
  let total = 0;
  for (let i = 0; i < count; i++) {
    const cell = cellAt(cells, i);
    if (cell != 0 && !hasShape(cell, dimensions)) return -1;
    total += itemsAt(cell, dimensions);
  }
  return total;
}

/** Writes the offsets of the lists that lie `depth` subscripts down, and gives how many lists there are. */
export function arrayOffsets(cells: usize, count: i32, depth: i32, offsets: usize): i32 {
  let lists = 0;
  let total = 0;
  store<i32>(offsets, 0);
  for (let i = 0; i < count; i++) {
    const cell = cellAt(cells, i);
    const size = itemsAt(cell, 0) == 0 ? 0 : sizeOf(cell, depth);
    for (let left = depth == 0 ? 1 : itemsAt(cell, depth); left > 0; left--) {
      total += size;
      store<i32>(offsets + ((++lists as usize) << 2), total);
    }
  }
  return lists;
}

/** Writes the cells of all elements. */
export function arrayCells(cells: usize, count: i32, dimensions: i32, out: usize): bool {
  let to = out;
  for (let i = 0; i < count; i++) {
    const cell = cellAt(cells, i);
    const elements = itemsAt(cell, dimensions);
    if (elements == 0) continue;
    const first = cell + HEADER_BYTES + ((dimensions as usize) << 3);
    if (!indexValues(first, cell + (lengthOf(cell) as usize), elements, to, 4)) return false;
    to += (elements as usize) << 2;
  }
  return true;
}
