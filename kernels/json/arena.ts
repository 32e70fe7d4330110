// The memory that one block's nodes, spans and rewritten text take, from a range that the host lends.

/** Why the kernel trapped on purpose. Mirrored by `Halt` in src/formats/json/kernel.ts. */
const ARENA_FULL = 1;
export const TOO_MANY_COLUMNS = 2;
export const RECORD_TOO_LONG = 3;
export const TOO_MANY_CELLS = 4;

let top: usize = 0;
let end: usize = 0;
let halt = 0;

export function openArena(start: usize, size: usize): void {
  top = start;
  end = start + size;
  halt = 0;
}

export function arenaTop(): usize {
  return top;
}

export function haltReason(): i32 {
  return halt;
}

/** Abandons the block. A trap keeps checks for these rare cases out of every caller. */
export function stop(reason: i32): void {
  halt = reason;
  unreachable();
}

export function reserve(size: u64): usize {
  const address = (top + 7) & ~7;
  if (<u64>address + size > <u64>end) stop(ARENA_FULL);
  top = address + <usize>size;
  return address;
}

/** Gives back the part of the last reservation from `address` on. */
export function trim(address: usize): void {
  top = address;
}
