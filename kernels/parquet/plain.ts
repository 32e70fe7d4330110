// PLAIN byte arrays: each is its length in 4 bytes, then its bytes.
import { copyPadded, i32At } from '../columns/values';

export function encodeByteArrays(data: usize, offsets: usize, from: i32, to: i32, out: usize): usize {
  for (let i = from; i < to; i++) {
    const start = i32At(offsets, i);
    const size = i32At(offsets, i + 1) - start;
    store<i32>(out, size);
    inline.always(copyPadded(out + 4, data + usize(start), size));
    out += usize(4 + size);
  }
  return out;
}
