// One column's values with no quoting: as a STRING column, or as lines.
import { putJson } from './json';
import { isPresent, Kind, Node } from './node';
import { putText } from './output';
import { putScalar } from './scalars';

/** Prints the values end to end, nested ones as JSON, and stores `rows + 1` offsets. */
export function printStrings(start: usize, column: usize, rows: usize, offsets: usize): usize {
  const node = changetype<Node>(column);
  let out = start;
  store<u32>(offsets, 0);
  for (let row: usize = 0; row < rows; row++) {
    if (isPresent(node, row)) out = node.kind > Kind.String ? putJson(out, node, row) : putScalar(out, node, row);
    store<u32>(offsets + (row << 2), out - start, 4);
  }
  return out;
}

export function printLines(out: usize, column: usize, rows: usize, ending: usize): usize {
  const node = changetype<Node>(column);
  for (let row: usize = 0; row < rows; row++) {
    out = putText(isPresent(node, row) ? putScalar(out, node, row) : out, ending);
  }
  return out;
}
