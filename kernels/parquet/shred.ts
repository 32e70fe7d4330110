// Columns to levels, one step of the schema at a time. An entry is a repetition level, a definition level (a byte
// each) and a position in the column of the current step, which is -1 once a null or an empty list has ended it.
import { bitAt, i32At, setI32At } from '../columns/values';

export function startEntries(rows: i32, repetition: usize, definition: usize, positions: usize): void {
  memory.fill(repetition, 0, usize(rows));
  memory.fill(definition, 0, usize(rows));
  for (let i = 0; i < rows; i++) setI32At(positions, i, i);
}

/** Ends the entries that are null and adds `step` to the level of the others. Gives how many it ended. */
export function shredNulls(validity: usize, step: i32, entries: i32, definition: usize, positions: usize): i32 {
  let ended = 0;
  for (let i = 0; i < entries; i++) {
    const position = i32At(positions, i);
    if (position < 0) continue;
    const valid = validity ? bitAt(validity, position) : 1;
    store<u8>(definition + usize(i), i32(load<u8>(definition + usize(i))) + valid * step);
    setI32At(positions, i, position | (valid - 1));
    ended += 1 - valid;
  }
  return ended;
}

/** Replaces each entry by those of its list's elements, in place, and gives the new number of entries. */
export function shredLists(
  offsets: usize,
  depth: i32,
  entries: i32,
  repetition: usize,
  definition: usize,
  positions: usize,
): i32 {
  let total = 0;
  for (let i = 0; i < entries; i++) {
    const list = i32At(positions, i);
    total += list < 0 ? 1 : max(1, i32At(offsets, list + 1) - i32At(offsets, list));
  }
  let at = total;
  for (let i = entries - 1; i >= 0; i--) {
    const list = i32At(positions, i);
    const first = list < 0 ? 0 : i32At(offsets, list);
    const end = list < 0 ? 0 : i32At(offsets, list + 1);
    const opening = load<u8>(repetition + usize(i));
    const level = i32(load<u8>(definition + usize(i))) + i32(end > first);
    for (let element = end - 1; element > first; element--) {
      store<u8>(repetition + usize(--at), depth);
      store<u8>(definition + usize(at), level);
      setI32At(positions, at, element);
    }
    store<u8>(repetition + usize(--at), opening);
    store<u8>(definition + usize(at), level);
    setI32At(positions, at, end > first ? first : -1);
  }
  return total;
}

/** For each row, and for the end, stores how many entries and how many values come before it. */
export function indexRows(
  entries: i32,
  repetition: usize,
  positions: usize,
  entriesBefore: usize,
  valuesBefore: usize,
): void {
  let row = 0;
  let values = 0;
  for (let i = 0; i < entries; i++) {
    setI32At(entriesBefore, row, i);
    setI32At(valuesBefore, row, values);
    row += i32(load<u8>(repetition + usize(i)) == 0);
    values += i32(i32At(positions, i) >= 0);
  }
  setI32At(entriesBefore, row, entries);
  setI32At(valuesBefore, row, values);
}
