import { fail, SPAN_BYTES, spanLength, spanStart } from './spans';

/** 1 for `true` and 2 for `false`, in any letter case, and otherwise 0. It has no branch to mispredict. */
export function booleanWord(start: usize, length: i32): i32 {
  const word = load<u64>(start) | 0x2020202020;
  const isTrue = <i32>(length == 4) & <i32>(<u32>word == 0x65757274);
  const isFalse = <i32>(length == 5) & <i32>((word & 0xffffffffff) == 0x65736c6166);
  return isTrue | (isFalse << 1);
}

export function parseBooleans(spans: usize, count: i32, values: usize): i32 {
  let failures = 0;
  let bits = 0;
  for (let row = 0; row < count; row++, spans += SPAN_BYTES) {
    const length = spanLength(spans);
    const word = length < 0 ? 2 : inline.always(booleanWord(spanStart(spans), length));
    if (word == 0) failures += fail(spans);
    bits = select(bits, 0, row & 7) | ((word & 1) << (row & 7));
    store<u8>(values + (row >> 3), bits);
  }
  return failures;
}
