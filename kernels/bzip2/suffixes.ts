// Suffix sorting by induction (SA-IS; Nong, Zhang and Chan), in linear time whatever the text. A suffix is "small"
// when it sorts before the one after it, and a "valley" when it is small and the one before it is not.

const EMPTY: i32 = -1;

function get(array: usize, index: i32): i32 {
  return load<i32>(array + (index << 2));
}

function set(array: usize, index: i32, value: i32): void {
  store<i32>(array + (index << 2), value);
}

function letter<Letter>(text: usize, index: i32): i32 {
  return load<Letter>(text + (index as usize) * sizeof<Letter>()) as i32;
}

function isValley(small: usize, index: i32): bool {
  return index > 0 && load<u16>(small + index - 1) == 0x100;
}

/** Sets each letter's cursor to the start or the end of its bucket. */
function resetCursors(cursors: usize, counts: usize, letters: i32, toEnds: bool): void {
  for (let i = 0, sum = 0; i < letters; i++) {
    set(cursors, i, toEnds ? sum + get(counts, i) : sum);
    sum += get(counts, i);
  }
}

function pushBack(order: usize, cursors: usize, bucket: i32, suffix: i32): void {
  const slot = get(cursors, bucket) - 1;
  set(cursors, bucket, slot);
  set(order, slot, suffix);
}

/** From valleys at the ends of their buckets, places all other suffixes. */
function induce<Letter>(text: usize, size: i32, order: usize, counts: usize, letters: i32): void {
  const cursors = counts + (letters << 2);
  const small = cursors + (letters << 2);
  resetCursors(cursors, counts, letters, false);
  for (let i = -1; i < size; i++) {
    const suffix = (i < 0 ? size : get(order, i)) - 1;
    if (suffix < 0 || load<u8>(small + suffix)) continue;
    const bucket = letter<Letter>(text, suffix);
    set(order, get(cursors, bucket), suffix);
    set(cursors, bucket, get(cursors, bucket) + 1);
  }
  resetCursors(cursors, counts, letters, true);
  for (let i = size - 1; i >= 0; i--) {
    const suffix = get(order, i) - 1;
    if (suffix >= 0 && load<u8>(small + suffix))
      inline.always(pushBack(order, cursors, letter<Letter>(text, suffix), suffix));
  }
}

/** Whether the text is the same from each of two valleys to the next. */
function sameSpan<Letter>(text: usize, size: i32, small: usize, a: i32, b: i32): bool {
  for (let i = 0; a + i < size && b + i < size; i++) {
    if (letter<Letter>(text, a + i) != letter<Letter>(text, b + i)) return false;
    if (i > 0 && (isValley(small, a + i) || isValley(small, b + i)))
      return isValley(small, a + i) && isValley(small, b + i);
  }
  return false;
}

/** Numbers the sorted valleys at the start of `order` by their spans, into its end. Gives the count of numbers. */
function nameValleys<Letter>(text: usize, size: i32, order: usize, small: usize, valleys: i32): i32 {
  memory.fill(order + (valleys << 2), 255, (size - valleys) << 2);
  let names = 0;
  for (let i = 0; i < valleys; i++) {
    if (i == 0 || !sameSpan<Letter>(text, size, small, get(order, i - 1), get(order, i))) names++;
    set(order, valleys + (get(order, i) >> 1), names - 1);
  }
  for (let from = size - 1, to = size - 1; from >= valleys; from--) {
    if (get(order, from) != EMPTY) set(order, to--, get(order, from));
  }
  return names;
}

/** Fills `order` with the starts of the suffixes, sorted. `scratch` takes 8 * letters + 10 * size + 256 bytes. */
export function sortSuffixes<Letter>(text: usize, size: i32, order: usize, letters: i32, scratch: usize): void {
  const counts = scratch;
  const cursors = counts + (letters << 2);
  const small = cursors + (letters << 2);
  memory.fill(counts, 0, letters << 2);
  for (let i = size - 1, next = -1, isSmall = 0; i >= 0; i--) {
    const current = letter<Letter>(text, i);
    isSmall = i32(current < next + isSmall);
    store<u8>(small + i, isSmall);
    set(counts, current, get(counts, current) + 1);
    next = current;
  }

  memory.fill(order, 255, size << 2);
  resetCursors(cursors, counts, letters, true);
  for (let i = 1; i < size; i++) if (isValley(small, i)) pushBack(order, cursors, letter<Letter>(text, i), i);
  induce<Letter>(text, size, order, counts, letters);

  let valleys = 0;
  for (let i = 0; i < size; i++) if (isValley(small, get(order, i))) set(order, valleys++, get(order, i));
  const names = nameValleys<Letter>(text, size, order, small, valleys);
  if (names < valleys) {
    const reduced = order + ((size - valleys) << 2);
    sortSuffixes<i32>(reduced, valleys, order, names, (small + size + 3) & ~3);
    for (let i = 1, found = 0; i < size; i++) if (isValley(small, i)) set(reduced, found++, i);
    for (let i = 0; i < valleys; i++) set(order, i, get(reduced, get(order, i)));
  }

  memory.fill(order + (valleys << 2), 255, (size - valleys) << 2);
  resetCursors(cursors, counts, letters, true);
  for (let i = valleys - 1; i >= 0; i--) {
    const suffix = get(order, i);
    set(order, i, EMPTY);
    pushBack(order, cursors, letter<Letter>(text, suffix), suffix);
  }
  induce<Letter>(text, size, order, counts, letters);
}
