// Files hold only the values that are present; columns have a slot for every row.
import { bitAt, i32At, setI32At } from './values';

/** Moves the values at ascending `positions` to the front, passing over negative ones, and gives their number. */
export function keepFixed(data: usize, width: i32, positions: usize, count: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const position = i32At(positions, i);
    if (position < 0) continue;
    const source = data + usize(position * width);
    const target = data + usize(kept++ * width);
    if (width == 8) store<u64>(target, load<u64>(source));
    else if (width == 4) store<u32>(target, load<u32>(source));
    else if (width == 16) v128.store(target, v128.load(source));
    else if (width == 1) store<u8>(target, load<u8>(source));
    else memory.copy(target, source, usize(width));
  }
  return kept;
}

/** As `keepFixed`, for values between offsets. */
export function keepVariable(data: usize, offsets: usize, positions: usize, count: i32): i32 {
  let kept = 0;
  let end = 0;
  for (let i = 0; i < count; i++) {
    const position = i32At(positions, i);
    if (position < 0) continue;
    const start = i32At(offsets, position);
    const size = i32At(offsets, position + 1) - start;
    if (start != end) memory.copy(data + usize(end), data + usize(start), usize(size));
    setI32At(offsets, kept++, end);
    end += size;
  }
  setI32At(offsets, kept, end);
  return kept;
}

function spreadWords<Word>(dense: usize, present: usize, slots: i32, target: usize): void {
  for (let i = 0; i < slots; i++) {
    const bit = bitAt(present, i);
    store<Word>(target + usize(i) * sizeof<Word>(), select<Word>(load<Word>(dense), 0, bit));
    dense += usize(bit) * sizeof<Word>();
  }
}

/** Gives a value to each slot whose bit is set in `present`, and zeros to the others. */
export function spreadFixed(dense: usize, width: i32, present: usize, slots: i32, target: usize): void {
  if (width == 8) spreadWords<u64>(dense, present, slots, target);
  else if (width == 4) spreadWords<u32>(dense, present, slots, target);
  else if (width == 2) spreadWords<u16>(dense, present, slots, target);
  else if (width == 1) spreadWords<u8>(dense, present, slots, target);
  else {
    memory.fill(target, 0, usize(slots * width));
    for (let i = 0; i < slots; i++) {
      if (!bitAt(present, i)) continue;
      if (width == 16) v128.store(target + usize(i << 4), v128.load(dense));
      else memory.copy(target + usize(i * width), dense, usize(width));
      dense += usize(width);
    }
  }
}

/** Writes `slots + 1` offsets in which each slot that is not `present` is empty. */
export function spreadOffsets(dense: usize, present: usize, slots: i32, target: usize): void {
  let taken = 0;
  setI32At(target, 0, 0);
  for (let i = 0; i < slots; i++) {
    taken += bitAt(present, i);
    setI32At(target, i + 1, i32At(dense, taken));
  }
}
